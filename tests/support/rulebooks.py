import re
from decimal import Decimal

from auction import rulebook
from auction.library import selectors, services
from auction.rulebook import comparing, editing


def edited(name, **values):
    """A built-in rulebook's text, with the first line of each key given a new value."""
    text = rulebook.builtin_text(name)
    for key, value in values.items():
        text, count = re.subn(rf"^{key} = .*$", f"{key} = {value}", text, count=1, flags=re.MULTILINE)
        assert count, key
    return text


def make_own(world):
    """What a manager does before a real auction: change a public decrement table, and review our defaults."""
    auction = world.auction
    auction.refresh_from_db()
    if comparing.has_public_secret_table(auction.rules):
        percent = auction.rules.clock.decrements.table[0].percent + Decimal("0.0001")
        path = ("clock", "decrements", "table", 0, "percent")
        auction.rulebook_text = editing.edited(auction.rulebook_text, {path: percent})
        auction.save()
    services.review_defaults(actor=world.actor, auction=auction, defaults=selectors.unreviewed_defaults(auction))
