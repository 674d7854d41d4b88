"""How each format takes bids and finds its winners, in words for bidders. docs/clearing.md has the exact rules."""

from auction.rulebook.clock import Closing
from auction.rulebook.schema import Rulebook
from auction.rulebook.sections import sections
from clearing.capacity import LESSER
from clearing.model import ROLLBACK, SEALED_FINISH

Topics = list[tuple[str, list[str]]]

_CLOCK_BID = [
    "In each round you say how many tranches you would supply at the going price. A bid binds you.",
    "A bid counts only once it has a confirmation ID. You can replace it until bidding ends; the last one confirmed "
    "stands.",
    "Your eligibility is the most tranches you can bid in all. It never rises, and what you give up is gone for good.",
    "You cannot bid more tranches on a product than its target.",
]
_SWITCHING = [
    "A product's price falls only when more tranches are bid on it than its target.",
    "You can bid less on a product only if its price fell. You can switch those tranches to another product.",
]
_FREE = "It becomes free eligibility: bid it on any product in the next round, or lose it."
_LOTTERY = "Ties are settled tranche by tranche, by a lottery whose seed is fixed before round 1."
_BID_EVERY_ROUND = "Confirm a bid in every round, even if nothing changes. Otherwise a default bid is made for you."
_KEEPS_THE_REST = "It keeps your tranches on the other products, and gives up any free eligibility."
_NOTHING_AT_FIRST = "In round 1 the default bid is nothing at all, which puts you out of the auction."


def clock_topics(rulebook: Rulebook, format: str) -> Topics:
    assert rulebook.clock
    if format == SEALED_FINISH:
        return sealed_finish()
    if format == ROLLBACK:
        return rollback(rulebook.clock.closing)
    return exit_price(several=rulebook.max_products != 1)


def capacity_topics(rulebook: Rulebook, format: str) -> Topics:
    rules = rulebook.section(sections()["capacity"])
    return capacity(cost_is_ceiling=getattr(rules, "mitigation", None) == LESSER)


def exit_price(several: bool) -> Topics:
    withdrawing = [
        "To withdraw tranches, name an exit price: the lowest price at which you would still supply them. It must be "
        "above the going price and no higher than the previous round's price.",
        "If too few tranches remain to fill the target, withdrawn ones are retained, lowest exit price first. "
        "A retained tranche still binds you at its exit price, and gives you no eligibility.",
    ]
    default = ["Where the price fell, it withdraws all your tranches at the previous round's price."]
    closing = "The auction closes after the first round with no excess supply."
    if several:
        withdrawing += [
            "When you switch into two or more products, rank them. If retained withdrawals do not fill a product, "
            "switches out of it are denied, undoing your lowest-ranked increase first.",
            f"A denied switch binds you at the price at which you last bid it, until a new bid replaces it. {_FREE}",
        ]
        default.append(_KEEPS_THE_REST)
        closing += " All products close together."
    return [
        ("Your bid", _CLOCK_BID + (_SWITCHING if several else [])),
        ("Withdrawing and switching" if several else "Withdrawing", [*withdrawing, _LOTTERY]),
        ("If you do not bid", [_BID_EVERY_ROUND, *default, _NOTHING_AT_FIRST]),
        (
            "The close",
            [closing, "All winners of a product are paid one price: the highest among the tranches that fill it."],
        ),
    ]


def rollback(closing: Closing | None) -> Topics:
    close = ["The auction closes once no product is over-subscribed and nobody has free eligibility."]
    if closing:
        run = "a round" if closing.rounds == 1 else f"{closing.rounds} rounds in a row"
        close.append(
            f"It also closes after {run} with no product over-subscribed, if free eligibility is at most "
            f"{closing.free_percent.normalize():f}% of all the targets together."
        )
    return [
        ("Your bid", _CLOCK_BID + _SWITCHING),
        (
            "Rollbacks",
            [
                "If reductions would leave a product short of its target, enough of them are rolled back to fill it: "
                "first tranches that left the auction, then tranches that were switched.",
                "They are drawn tranche by tranche, by a lottery whose seed is fixed before round 1.",
                "A rolled-back tranche keeps its eligibility and binds you at the price at which you last bid it, "
                f"until a new bid replaces it. {_FREE}",
            ],
        ),
        (
            "If you do not bid",
            [_BID_EVERY_ROUND, "It is zero on each product whose price fell.", _KEEPS_THE_REST, _NOTHING_AT_FIRST],
        ),
        (
            "The close",
            [*close, "All winners of a product are paid one price: the highest among the tranches that fill it."],
        ),
    ]


def sealed_finish() -> Topics:
    return [
        ("Your bid", _CLOCK_BID),
        ("If you do not bid", [_BID_EVERY_ROUND, "It is zero tranches, so you cannot bid in later clock rounds."]),
        (
            "The close",
            [
                "The clock stops in the first round in which the bids no longer exceed the target. Those bids win, "
                "at that round's price.",
                "If they fall short and only one bidder reduced, that bidder wins the shortfall at the previous "
                "round's price. If several reduced, a sealed round follows. A shortfall in round 1 stays unfilled.",
            ],
        ),
        (
            "The sealed round",
            [
                "Only bidders that reduced in the last clock round take part. Each prices every tranche it dropped, "
                "at no more than the price of the round before. A fraction of a cent is rounded up.",
                "If you make no sealed bid, your dropped tranches are offered at that highest price.",
                "The lowest prices fill the shortfall, and each winning tranche is paid its own price.",
                _LOTTERY,
            ],
        ),
    ]


def capacity(cost_is_ceiling: bool = False) -> Topics:
    lower = " where that is below your price" if cost_is_ceiling else ""
    return [
        (
            "Your offers",
            [
                "You offer blocks of unforced capacity from named resources, in MW, each at a price in $/MW-day.",
                "Offers are sealed and bind you. You can replace them until the window closes; the last set "
                "confirmed stands.",
            ],
        ),
        (
            "The result",
            [
                "Each delivery year is cleared by itself. Blocks within the price cap are taken from the cheapest up, "
                "until the requirement is met. Blocks tied at the margin share what is left in proportion to their MW.",
                "If you fail the three pivotal supplier test, your existing generation is cleared at its cost-based "
                f"offer{lower}. That cost is zero if you have none.",
                "All winners in a year are paid one price: that of the highest-priced block taken.",
                "The result is final once the market monitor certifies it.",
            ],
        ),
    ]
