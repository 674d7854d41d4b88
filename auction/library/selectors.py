"""What a library holds, and which of our defaults an auction still has to review."""

from django.db.models import OuterRef, QuerySet, Subquery

from auction import record
from auction.library.models import Version
from auction.models import Auction, Program
from auction.rulebook.comparing import Default, defaults_in
from auction.rulebook.layout import GENERAL, topics
from auction.services.creation import lengths_in

LENGTH_KEYS = {
    ("clock", "extensions", "seconds"): "extension_seconds",
    ("clock", "recesses", "seconds"): "recess_seconds",
}


def latest_versions(program: Program) -> QuerySet[Version]:
    """Last changed first."""
    newest = Version.objects.filter(book=OuterRef("book"))[:1]
    held = Version.objects.filter(book__program=program, book__removed_at=None)
    return held.filter(pk=Subquery(newest.values("pk"))).order_by("-at")


def rulebooks_of(program: Program) -> list[tuple[str, str]]:
    """Each one's label and latest text."""
    return [(str(each), each.text) for each in latest_versions(program)]


def defaults_in_force(auction: Auction) -> list[Default]:
    """Without those that the manager has replaced under Set-up. A file's products and lengths only start an auction."""
    products, lengths = {each.code: each for each in auction.products.all()}, lengths_in(auction.rules)

    def is_in_force(default: Default) -> bool:
        path = default.path
        if path[0] == "products" and isinstance(index := path[1], int):
            original = auction.rules.products[index]
            product, keys = products.get(original.code), path[2:] or tuple(default.value)
            return product is not None and any(
                getattr(product, str(key)) == getattr(original, str(key)) for key in keys
            )
        field = LENGTH_KEYS.get(path, str(path[-1]))  # type: ignore[arg-type]
        return field not in lengths or getattr(auction, field) == lengths[field]

    return [each for each in defaults_in(auction.rulebook_text) if is_in_force(each)]


def reviewed_values(auction: Auction) -> set[tuple[str, str]]:
    """A review holds for a key and the value that was shown."""
    entries = record.entries(auction, "defaults-reviewed")
    return {pair for entry in entries for pair in entry.content["body"]["values"].items()}


def unreviewed_defaults(auction: Auction) -> list[Default]:
    reviewed = reviewed_values(auction)
    return [each for each in defaults_in_force(auction) if (each.key, each.shown) not in reviewed]


def by_topic(defaults: list[Default]) -> dict[str, list[Default]]:
    known, found = topics(), dict[str, list[Default]]()
    for each in defaults:
        found.setdefault(str(each.path[0]) if each.path[0] in known else GENERAL, []).append(each)
    return found
