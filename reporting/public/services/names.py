"""Checking the manager's text for suppliers' names before it becomes public."""

import re
from collections.abc import Iterable

from auction.models import Auction
from backbone.errors import DomainError
from reporting.public.selectors import companies_in

_LEGAL_FORM = re.compile(r"[\s,]+(inc|llc|l\.l\.c|lp|l\.p|ltd|corp|corporation|co|company)\.?$", re.IGNORECASE)


def refuse_names(auction: Auction, *texts: str, also: Iterable[str] = ()) -> None:
    """Stop text that names a supplier before the release, or anyone in `also`. It catches a slip, not a paraphrase."""
    names = [] if auction.released_at else list(companies_in(auction).values_list("name", flat=True))
    text = " ".join(" ".join(texts).split())
    for name in filter(None, [*also, *names]):
        bare = " ".join(_LEGAL_FORM.sub("", name).split())
        if re.search(rf"(?<!\w){re.escape(bare)}(?!\w)", text, re.IGNORECASE):
            raise DomainError(
                f"This names “{name}”, and who asks or takes part is confidential. "
                "Reword it, or tick the box below if the name gives nothing away.",
                rule="confidential-name",
            )
