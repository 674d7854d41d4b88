"""Checking the manager's text for suppliers' names before it becomes public."""

import re
from collections.abc import Iterable

from applications.selectors.associations import own_names
from applications.selectors.basics import applications_of
from auction import record
from auction.models import Auction
from backbone.errors import DomainError

_LEGAL_FORM = re.compile(r"[\s,]+(inc|llc|l\.l\.c|lp|l\.p|ltd|corp|corporation|co|company)\.?$", re.IGNORECASE)


def refuse_names(auction: Auction, *texts: str, also: Iterable[str] = ()) -> None:
    """Stop text that gives a supplier away, or names anyone in `also`. It catches a slip, not a paraphrase."""
    text = " ".join(" ".join(texts).split())
    for name in filter(None, [*also, *_confidential_names(auction)]):
        bare = " ".join(_LEGAL_FORM.sub("", name).split())
        if re.search(rf"(?<!\w){re.escape(bare)}(?!\w)", text, re.IGNORECASE):
            raise DomainError(
                f"This names “{name}”, and who asks or takes part is confidential. "
                "Reword it, or check the box below if the name gives nothing away.",
                rule="confidential-name",
            )


def _confidential_names(auction: Auction) -> list[str]:
    """Every name of anyone who has applied or been seated, even if it has left. The release frees the seated."""
    applications = list(applications_of(auction))
    names = {name for each in applications for name in own_names(each)}
    for entry in record.entries(auction, "seated", "application-started", "company-renamed"):
        names |= {entry.content["body"].get(key) for key in ("company", "from", "to")}
    seated = {seat.company for seat in auction.seats.select_related("company")}
    bidders = {company.name for company in seated}
    if not auction.released_at:
        return sorted(filter(None, names | bidders))
    bidders |= {name for each in applications if each.company in seated for name in own_names(each)}
    return sorted(filter(None, names - bidders))
