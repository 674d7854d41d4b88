"""What follows a win: agreements, collateral, statements and contingency."""

import aliases

aliases.keep(__name__)
