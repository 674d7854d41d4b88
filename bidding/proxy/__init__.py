"""A private plan that bids when the bidder has not, where a rulebook allows it."""
