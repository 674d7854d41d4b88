"""Many auctions on the pure engine, from assumed bidders and costs."""
