"""The `[rfp]` table of a rulebook, and the page of rules that follows from it. Nothing here needs Django."""

from typing import Annotated, Literal

from pydantic import Field

from auction.rulebook import Rulebook, Section
from auction.rulebook.format_wording import Topics

Hours = Annotated[int, Field(ge=1, le=24 * 59)]


class RfpRules(Section):
    KEY = "rfp"

    pricing: Literal["pay-as-bid", "uniform"] = "pay-as-bid"
    benchmark: Literal["published", "secret", "none"] = "none"
    supplemental: bool = False
    window_hours: Hours = 3
    supplemental_hours: Hours = 3
    most_offers: Annotated[int, Field(ge=1, le=100)] = 10  # For one product, in one bid.
    backup_bids: bool = True


def rules_in(rulebook: Rulebook) -> RfpRules:
    return rulebook.section(RfpRules) or RfpRules()


def topics(rulebook: Rulebook, format: str) -> Topics:
    rules = rules_in(rulebook)
    bid = [
        f"A bid has up to {rules.most_offers} offers for each product: so many tranches, at a price in $/MWh. "
        "It binds you, and any of its tranches may be taken.",
        "You cannot offer more tranches in all than your eligibility, or more on a product than the window buys.",
        "A bid counts only once it has a confirmation ID. You can replace or withdraw it until the window closes; "
        "the last one confirmed stands.",
        "Bids are sealed: no official sees a price before the window closes, and no bidder ever sees another's.",
    ]
    if rules.backup_bids:
        bid.append(
            "If you cannot reach this site, one of your authorized people can have the manager enter your bid. "
            "It must still be confirmed before the window closes."
        )
    result = [
        "The lowest prices are taken first, until the target is met.",
        "Ties are settled tranche by tranche, by a lottery whose seed is fixed before the window opens.",
        "Each tranche is paid its own price."
        if rules.pricing == "pay-as-bid"
        else "Each tranche is paid the highest price taken on its product in its window.",
    ]
    if rules.benchmark != "none":
        known = "It is shown with the product." if rules.benchmark == "published" else "It is never disclosed."
        result.insert(0, f"The first window buys only below a product's benchmark price. {known}")
    supplemental = [
        "If tranches are left after the first window, a supplemental one follows, and you are told how many.",
        "It has no benchmark, and no offer carries over. Tranches that you have won use up your eligibility.",
    ]
    return [("Your bid", bid), ("The result", result), ("The supplemental window", supplemental * rules.supplemental)]
