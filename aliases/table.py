"""Where each released name went: `"module:name"` for one name, `"module"` for a whole module that was deleted."""

MOVED: dict[str, str] = {
    # clearing
    # documents
    # backbone
    # accounts
    # auction
    # applications
    # bidding
    # bidding.services
    # bidding.capacity
    # contracts
    # reporting
    # downtick
}
