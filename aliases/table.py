"""Where each released name went: `"module:name"` for one name, `"module"` for a whole module that was deleted."""

MOVED: dict[str, str] = {
    # clearing
    # documents
    "documents.record.verifier:Files": "documents.record.outcome:Files",
    # backbone
    "backbone.mail:NO_SUCH_MAILBOX": "aliases.unused:NO_SUCH_MAILBOX",
    "backbone.templatetags.formats:NOTHING": "backbone.formatting:NOTHING",
    # accounts
    # auction
    "auction.services.products:products_changed": "auction.events:products_changed",
    "auction.services.seating:seating_by_hand": "auction.events:seating_by_hand",
    "auction.selectors.acts:ROUTINE": "aliases.unused:ROUTINE",
    # applications
    # bidding
    "bidding.board:seats_by_name": "auction.selectors.results:seats_by_name",
    "bidding.overview:ProductResult": "auction.selectors.results:ProductResult",
    "bidding.overview:result": "auction.selectors.results:awards_by_product",
    "bidding.console.board": "bidding.board",
    "bidding.console.overview": "bidding.overview",
    # bidding.services
    # bidding.capacity
    "bidding.capacity.outages:not_made_good": "bidding.window:not_made_good",
    "bidding.capacity.outages:time_lost": "bidding.window:time_lost",
    "bidding.capacity.services.notices:local_stamp": "bidding.notices:local_stamp",
    "bidding.capacity.services.window:SHORTEST": "bidding.window:SHORTEST",
    "bidding.capacity.services.window:LONGEST": "bidding.window:LONGEST",
    "bidding.capacity.services.window:OUTAGE": "bidding.window:OUTAGE",
    # contracts
    # reporting
    "reporting.commission.watch.bids": "bidding.clock.watch.bids",
    "reporting.commission.watch.competition": "bidding.clock.watch.competition",
    "reporting.commission.watch.navigation": "bidding.clock.watch.navigation",
    "reporting.commission.watch.trace": "bidding.clock.watch.trace",
    "reporting.commission.watch.urls": "bidding.clock.watch.urls",
    "reporting.commission.watch.views": "bidding.clock.watch.views",
    "reporting.commission.watch.acts": "auction.selectors.acts",
    "reporting.commission.measures": "bidding.clock.watch.measures",
    "reporting.commission.report.contents:every_bid": "bidding.clock.report:every_bid",
    "reporting.commission.report.contents:PRICE": "auction.selectors.report:PRICE",
    "reporting.commission.report.contents:CAPACITY_PRICE": "auction.selectors.report:CAPACITY_PRICE",
    "reporting.commission.report.contents:megawatts": "auction.selectors.report:megawatts",
    "reporting.commission.report.contents:capacity_chart": "auction.selectors.report:capacity_chart",
    "reporting.commission.navigation": "reporting.commission.review.navigation",
    "reporting.commission.receivers": "reporting.commission.review.receivers",
    # downtick
}
