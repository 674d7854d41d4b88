"""Where each released name went: `"module:name"` for one name, `"module"` for a whole module that was deleted."""

MOVED: dict[str, str] = {
    # clearing
    # documents
    # backbone
    "backbone.templatetags.formats:NOTHING": "backbone.formatting:NOTHING",
    # accounts
    # auction
    # applications
    # bidding
    "bidding.console.board": "bidding.board",
    "bidding.console.overview": "bidding.overview",
    # bidding.services
    # bidding.capacity
    # contracts
    # reporting
    # downtick
}
