"""The descending clock, as the rest of the product sees it."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from uuid import UUID

from django.forms import Field
from django.urls import reverse

from auction.access import Viewer
from auction.models import Auction, Product, Seat
from auction.procedure import Concern, Procedure, Replay, Supply
from auction.selectors.checklist import Step, setup_step
from auction.selectors.report import Part
from backbone.formatting import counted, moment, money
from backbone.forms import PriceField
from bidding import export, state
from bidding.clock import own_state, report
from bidding.clock.watch.concerns import concerns
from bidding.models import Bid
from bidding.portal import history
from bidding.portal.selectors import desk_of
from clearing import codec
from documents.cells import Sheet


class ClockProcedure(Procedure):
    step = "round"
    traces_awards = True

    def steps_for_terms(self, auction: Auction) -> Iterator[Step]:
        rules = state.clock_rules(auction)
        if rules.reporting.floor_is_secret:
            detail = f"{'Told to bidders' if auction.floor_is_told else 'Secret'}; supply under it is not reported"
            yield setup_step(auction, "Set the reporting floor", "secrets", auction.reporting_floor is not None, detail)
        if rules.reservation_prices:
            products = list(auction.products.all())
            unset = [product for product in products if product.reservation_price is None]
            url = reverse("auction:product", args=[auction.id, (unset or products)[0].id])
            detail = f"None yet for {', '.join(map(str, unset))}" if unset else "Secret; nothing is bought above them"
            yield Step("Set the reservation prices", not unset, detail, url, optional=auction.is_trial)
        if rules.volume_cuts:
            text = "Record the criteria for a volume reduction"
            detail = "Secret; without them the volume cannot be reduced once bidding starts"
            optional = auction.is_trial or not rules.opening_asks_for_safeguards
            yield setup_step(auction, text, "secrets", auction.cut_criteria, detail, optional)

    def last_steps(self, auction: Auction) -> Iterator[Step]:
        announced = auction.prices_announced_at
        notice = counted(state.clock_rules(auction).schedule.prices_notice_days, "business day")
        detail = f"Announced on {moment(announced)}" if announced else f"At least {notice} before the start"
        yield setup_step(auction, "Announce the round 1 prices", "prices", announced, detail)

    def product_fields(self, auction: Auction) -> dict[str, Field]:
        fields: dict[str, Field] = {
            "min_starting_price": PriceField(label="Lowest starting price, $/MWh"),
            "max_starting_price": PriceField(label="Highest starting price, $/MWh"),
        }
        if state.clock_rules(auction).reservation_prices:
            fields["reservation_price"] = PriceField(
                label="Reservation price, $/MWh", required=False, help_text="Secret. Nothing is bought above it."
            )
        return fields

    def product_terms(self, product: Product) -> str:
        return f", starting at {money(product.min_starting_price)} to {money(product.max_starting_price)}"

    def is_sealed(self, auction: Auction) -> bool:
        return False

    def unbid_until(self, seat: Seat) -> datetime | None:
        round_ = state.current_round(seat.auction)
        if round_ is None or not round_.takes_bids or state.last_bid(round_, seat):
            return None
        return round_.ends_at if state.standing_before(round_, seat).owes_bid else None

    def own_state(self, viewer: Viewer) -> Sheet:
        return own_state.sheet(desk_of(viewer.own_seat))

    def own_rounds(self, viewer: Viewer) -> list[Sheet]:
        return [sheet for sheet in history.sheets_of(desk_of(viewer.own_seat)) if sheet.name != "Bids"]

    def replays(self, auction: Auction) -> dict[str, Replay]:
        return {"": Replay(export.scenario(auction), export.result(auction))}

    def report(self, auction: Auction) -> Iterable[Part]:
        return report.parts(auction)

    def appendices(self, auction: Auction) -> list[Sheet]:
        return [report.every_bid(auction), report.bid_rows(auction)]

    def supply(self, auction: Auction) -> list[Supply]:
        rounds = auction.rounds.filter(is_void=False, is_sealed=False, is_cleared=True).order_by("number")
        return [
            Supply(number, bid, {lot["product"]: lot["target"] for lot in lots} | cut)
            for number, bid, lots, cut in rounds.values_list("number", "calculation__supply", "lots", "cut")
        ]

    def first_bids(self, auction: Auction) -> dict[str, Mapping[str, int]]:
        bids = Bid.objects.filter(round__auction=auction, round__number=1, round__is_void=False)
        last = dict(bids.order_by("order").values_list("seat__code", "content"))
        tranches = {code: codec.bid_from_json(content).tranches for code, content in last.items()}
        return {code: bid for code, bid in tranches.items() if any(bid.values())}

    def concerns(self, auction: Auction) -> Iterable[Concern]:
        return concerns(auction)

    def void_steps(self, auction: Auction) -> int:
        return auction.rounds.filter(is_void=True).count()

    def void_steps_of(self, seat: Seat) -> Iterable[UUID]:
        return seat.auction.rounds.filter(is_void=True, bids__seat=seat).values_list("id", flat=True)
