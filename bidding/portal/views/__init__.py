"""The bidding page, the steps of a bid, and past rounds."""
