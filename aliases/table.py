"""Where each released name went: `"module:name"` for one name, `"module"` for a whole module that was deleted."""

MOVED: dict[str, str] = {
    # clearing
    # documents
    # backbone
    "backbone.templatetags.formats:NOTHING": "backbone.formatting:NOTHING",
    # accounts
    # auction
    "auction.services.products:products_changed": "auction.events:products_changed",
    "auction.services.seating:seating_by_hand": "auction.events:seating_by_hand",
    # applications
    # bidding
    "bidding.console.board": "bidding.board",
    "bidding.console.overview": "bidding.overview",
    # bidding.services
    # bidding.capacity
    # contracts
    # reporting
    "reporting.commission.navigation": "reporting.commission.review.navigation",
    "reporting.commission.receivers": "reporting.commission.review.receivers",
    # downtick
}
