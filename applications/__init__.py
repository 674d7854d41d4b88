"""How a supplier qualifies to bid: Part 1, Part 2, caps, security and associations."""

import aliases

aliases.keep(__name__)
