"""What every format shares: auctions, products, rulebooks, roles, seats, awards, messages and the record."""

import aliases

aliases.keep(__name__)
