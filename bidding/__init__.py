"""Taking bids and running an auction from its opening to its close."""

import aliases

aliases.keep(__name__)
