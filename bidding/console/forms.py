"""What each control asks for. `arguments` gives it in the form that the control's service takes."""

from functools import cached_property
from typing import Any

from django import forms

from applications.selectors.readiness import why_opening_is_early
from auction.forms.terms import LENGTHS
from auction.models import Auction
from backbone.formatting import money, span, stamp
from backbone.forms import MinutesField, MomentField, PercentField, PriceField, ReasonForm, TextField, WholeField
from bidding import state
from bidding.board import Board, ProductRow
from bidding.models import Round
from bidding.services import closing, opening

LONGEST_PHASE_SECONDS = 86_400


class BareForm(forms.Form):
    def __init__(self, data: Any = None, *, auction: Auction, board: Board | None) -> None:
        super().__init__(data)
        self.auction, self.board = auction, board
        self.fields = self.questions() | self.fields

    @property
    def products(self) -> list[ProductRow]:
        return self.board.products if self.board else []

    def questions(self) -> dict[str, forms.Field]:
        return {}

    def arguments(self) -> dict[str, Any]:
        return self.cleaned_data


class ControlForm(BareForm, ReasonForm):
    pass


class OpeningForm(BareForm):
    @cached_property
    def warning(self) -> str:
        omitted = [] if opening.obstacles(self.auction) else opening.omissions(self.auction)  # No reason would help.
        return " ".join([*omitted, why_opening_is_early(self.auction)]).strip()

    def questions(self) -> dict[str, forms.Field]:
        about = "It goes on the record."
        reason = TextField(label="Reason to open anyway", rows=2, max_length=1000, required=False, help_text=about)
        return {"reason": reason} if self.warning else {}

    def arguments(self) -> dict[str, Any]:
        return {**self.cleaned_data, "ask_for_omissions": True}


class TimeOutForm(ControlForm):
    def questions(self) -> dict[str, forms.Field]:
        about = "Bidders are told this. The time-out lasts until you resume."
        minutes = WholeField(label="Expected minutes", min_value=1, max_value=24 * 60, initial=10, help_text=about)
        return {"expected_minutes": minutes}


class SuspendForm(ControlForm):
    def questions(self) -> dict[str, forms.Field]:
        about = "Bidders are told this. The auction waits until you resume."
        return {"until": MomentField(label="Expected to resume", help_text=about)}


class GoBackForm(ControlForm):
    def questions(self) -> dict[str, forms.Field]:
        if not self.board or Round.Hold.DEFAULT_BID not in self.board.round.held_for:
            return {}
        detected = "; ".join(closing.detected_faults(self.board.round)) or "nothing"
        about = (
            f"Such as a failed network or help desk. It goes on the record, with what Downtick detected: {detected}."
        )
        return {
            "fault": TextField(label="The fault on our side", rows=2, max_length=1000, required=False, help_text=about)
        }


class RerunForm(ControlForm):
    def questions(self) -> dict[str, forms.Field]:
        return {
            f"price-{row.product.code}": PriceField(
                label=f"{row.product.name}: new round 1 price",
                initial=row.price,
                help_text=f"Now {money(row.price)}. At most {money(row.product.max_starting_price)}.",
            )
            for row in self.products
        }

    def arguments(self) -> dict[str, Any]:
        prices = {row.product.code: self.cleaned_data[f"price-{row.product.code}"] for row in self.products}
        return {"reason": self.cleaned_data["reason"], "prices": prices}


class RemoveForm(ControlForm):
    def questions(self) -> dict[str, forms.Field]:
        seats = self.auction.seats.select_related("company").order_by("company__name")
        return {"seat": forms.ModelChoiceField(seats, label="Bidder", empty_label="Choose a bidder")}


class ScheduleForm(ControlForm):
    def questions(self) -> dict[str, forms.Field]:
        rules = state.clock_rules(self.auction)
        fixed = {
            "extension_seconds": not (rules.extensions.allowed and rules.extensions.manager_sets_length),
            "recess_seconds": not rules.recesses.allowed,
        }
        fields: dict[str, forms.Field] = {
            name: MinutesField(
                label=f"{LENGTHS[name]}, in minutes",
                most_seconds=LONGEST_PHASE_SECONDS,
                initial=getattr(self.auction, name),
                help_text=f"Now {span(getattr(self.auction, name))}.",
            )
            for name in LENGTHS
            if not fixed.get(name)
        }
        ends_at = self.board.round.phase_ends_at if self.board else None
        about = f"Leave it empty to keep {stamp(ends_at)}." if ends_at else "Leave it empty: no end is set now."
        fields["phase_ends_at"] = MomentField(label="Put off the end of this phase to", required=False, help_text=about)
        return fields

    def arguments(self) -> dict[str, Any]:
        data = self.cleaned_data
        lengths = {name: data[name] for name in LENGTHS if name in data}
        return {"reason": data["reason"], "lengths": lengths, "phase_ends_at": data["phase_ends_at"]}


class CutForm(ControlForm):
    def questions(self) -> dict[str, forms.Field]:
        return {
            f"target-{row.product.code}": WholeField(
                label=f"{row.product.name}: new target", initial=row.target, help_text=f"Now {row.target:,} tranches."
            )
            for row in self.products
        }

    def arguments(self) -> dict[str, Any]:
        targets = {row.product.code: self.cleaned_data[f"target-{row.product.code}"] for row in self.products}
        return {"reason": self.cleaned_data["reason"], "targets": targets}


class OverrideForm(ControlForm):
    def questions(self) -> dict[str, forms.Field]:
        calculation = self.board.calculation if self.board else None
        falling = calculation.state["over_subscribed"] if calculation else []
        fields: dict[str, forms.Field] = {}
        for row in self.products:
            code, name = row.product.code, row.product.name
            # What was typed stays on the page even if the round has moved on meanwhile.
            if code in falling or f"price-{code}" in self.data:
                about = f"Now {money(row.price)}." + (
                    f" Left empty: {money(row.next_price)}." if row.next_price else ""
                )
                fields[f"price-{code}"] = PriceField(label=f"{name}: next price", required=False, help_text=about)
                fields[f"percent-{code}"] = PercentField(label=f"{name}: or decrement (%)", required=False)
        return fields

    def clean(self) -> None:
        for row in self.products:
            code = row.product.code
            if None not in (self.cleaned_data.get(f"price-{code}"), self.cleaned_data.get(f"percent-{code}")):
                self.add_error(f"percent-{code}", "Give a price or a percentage, not both.")

    def arguments(self) -> dict[str, Any]:
        decrements = state.clock_rules(self.auction).decrements
        prices = {}
        for row in self.products:
            code = row.product.code
            price, percent = self.cleaned_data.get(f"price-{code}"), self.cleaned_data.get(f"percent-{code}")
            if percent is not None:
                # The engine lowers a price by at least a cent, but 0% must leave it unchanged.
                prices[code] = decrements.next_price(row.price, percent) if percent else row.price
            elif price is not None:
                prices[code] = price
        return {"reason": self.cleaned_data["reason"], "prices": prices}
