"""Companies, people and signing in."""

import aliases

aliases.keep(__name__)
