"""Short guided cases. Each is a small game, already played up to a hard moment."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from auction.rulebook.ranges import Band, Reporting
from bidding.rehearsal.game import YOU, Game, Terms, flat_decrements
from clearing import model

SHORT, LONG = "12-month", "24-month"
TARGET, PRICE, ELIGIBILITY = 10, Decimal("80.00"), 6
SIX_SHORT = {"tranches": {SHORT: 6}}


@dataclass(frozen=True)
class Case:
    title: str
    formats: tuple[str, ...]  # Those in which it can happen.
    rivals: tuple[tuple[str, int, int], ...]  # Each robot's product, tranches and cost.
    task: str
    event: str  # The kind of event that the case teaches. None for the sealed round, which any bid reaches.
    lesson: str
    moves: tuple[Mapping[str, Any], ...] = (SIX_SHORT,)

    def terms(self, auction_format: str) -> Terms:
        format_ = auction_format if auction_format in self.formats else self.formats[0]
        products = tuple(model.Product(code, TARGET) for code in dict.fromkeys(rival[0] for rival in self.rivals))
        rivals = {f"robot-{number}": rival for number, rival in enumerate(self.rivals)}
        bidders = [model.Bidder(name, tranches) for name, (_, tranches, _) in rivals.items()]
        return Terms(
            setup=model.Setup(format_, self.title, products, (model.Bidder(YOU, ELIGIBILITY), *bidders)),
            prices={product.id: PRICE for product in products},
            costs={name: {code: (Decimal(cost),) * tranches} for name, (code, tranches, cost) in rivals.items()},
            decrements=flat_decrements(Decimal(5)),
            reporting=Reporting(measure="excess", bands=(Band(start=1, width=5),), floor_is_secret=False),
        )

    def reached(self, game: Game) -> bool:
        if not self.event:
            return game.is_over
        return any(event.kind == self.event for report in game.reports for event in report.happened)


CASES = {
    "retained-withdrawal": Case(
        "A retained withdrawal",
        (model.EXIT_PRICE,),
        ((SHORT, 6, 60),),
        "You bid 6 tranches at $80.00, and the price has fallen to $76.00. Say that four of them are worth supplying "
        "only at $78.00. Bid 2, and give 78.00 as your exit price.",
        "withdrawal-retained",
        "Your withdrawal left the product short, so some of it was retained at your exit price, and that became the "
        "price for every winner. An exit price is a binding offer: name the lowest price that you would really accept.",
    ),
    "denied-switch": Case(
        "A denied switch",
        (model.EXIT_PRICE,),
        ((SHORT, 6, 60), (LONG, 8, 60)),
        "You bid 6 tranches of the 12-month product. Its price has fallen and the 24-month price has not. "
        "Switch: bid 2 on 12-month and 4 on 24-month.",
        "switch-denied",
        "The whole switch would have left the 12-month product short, so part of it was denied. Those tranches stay "
        "at the last price at which you bid them, and your increase shrinks to match. A switch is only a request.",
    ),
    "rollback": Case(
        "A rollback",
        (model.ROLLBACK,),
        ((SHORT, 6, 60), (LONG, 8, 60)),
        "You bid 6 tranches of the 12-month product at $80.00, and its price has fallen to $76.00. Bid only 2.",
        "rolled-back",
        "Your reduction left the product short, so enough of it was rolled back to fill the target. Rolled-back "
        "tranches stand at the price at which you last bid them, so bid only what you would supply at that price.",
    ),
    "default-bid": Case(
        "A default bid",
        model.CLOCK_FORMATS,
        ((SHORT, 6, 60),),
        "You bid 6 tranches at $80.00, and the price has fallen. Now suppose that you miss the deadline: "
        "let the round pass without a bid.",
        "default-bid",
        "The default bid is 0 wherever the price fell, so it can cost you your place for good. It does not free you "
        "either: the product was left short, and you were held to your last bid for as many tranches as it needed.",
    ),
    "sealed-round": Case(
        "The sealed round",
        (model.SEALED_FINISH,),
        ((SHORT, 3, 60), (SHORT, 3, 78)),
        "At $76.00 you dropped 2 of your 6 tranches, and so did others, which left the product short. Price the two: "
        "try one at 77.505 and one at 79.00, and watch the rounding in the review.",
        "",
        "The shortfall was filled from the lowest sealed prices, each tranche at its own price. Rivals asked $78.00 "
        "here. A lower price is likelier to win, and is also all that the tranche is paid.",
        (SIX_SHORT, {"tranches": {SHORT: 4}}),
    ),
}
