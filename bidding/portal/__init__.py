"""A bidder's pages in a clock auction."""
