"""The forms in which a bid is written. They know nothing of requests, seats or the database."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django import forms

from backbone.errors import DomainError
from backbone.formatting import counted, money
from backbone.forms import AmountField, PriceField, WholeField
from clearing import checks, explain, model

Typed = Mapping[str, Any]


class EntryForm(forms.Form):
    """What the clock and the sealed form share. Either one reads what was typed, and leaves the rules to the review.

        form = BidForm(situation, request.POST or None)  # or SealedForm(dropped, ceiling, request.POST or None)
        if form.is_valid():
            try:
                review = bids.review(actor=actor, seat=seat, round_id=round_id, offer=form.offer)
            except DomainError as error:  # or the Refusal of clearing.checks
                form.refuse(error)

    `{{ form }}` draws the fields, and the page supplies the <form>, its button and css/portal.css. "portal/
    bid_review.html" draws the review. To go back from it, carry `form.typed` in hidden fields and pass it as `initial`.
    `typed_from(bid.content)` gives the `initial` of a confirmed bid.

    With js/portal.js and `data-questions="URL"` on the <form>, the further questions appear as one types. That URL
    answers a POST with "portal/bid_questions.html" for `form=BidForm(situation, initial=request.POST.dict())`.
    """

    offer: model.Bid | Sequence[model.SealedOffer]

    @property
    def typed(self) -> dict[str, str]:
        return {name: str(self[name].value() or "") for name in self.fields}

    def refuse(self, error: DomainError | model.Refusal) -> None:
        """Put a refusal beside the field that it concerns."""
        name = self.field_for(error.rule, getattr(error, "product", None))
        self.add_error(name if name in self.fields else None, f"{error.sentence} (Rule: {error.rule})")
        if name in self.fields:  # A rule is about the whole bid, so js/portal.js drops this on a change to any field.
            self.fields[name].widget.attrs["data-refused"] = True
        self.focus_first_error()

    def field_for(self, rule: str, product: str | None) -> str | None:
        raise NotImplementedError

    def full_clean(self) -> None:
        super().full_clean()
        self.focus_first_error()

    def focus_first_error(self) -> None:
        for name in [name for name in self.fields if name in self.errors][:1]:
            self.fields[name].widget.attrs["autofocus"] = True


class BidForm(EntryForm):
    """A clock round's bid. It asks for exit prices, a split or priorities only when the quantities need them.

    EntryForm shows how to use it.
    """

    template_name = "portal/bid_fields.html"

    def __init__(
        self,
        situation: model.Situation,
        data: Typed | None = None,
        *,
        initial: Typed | None = None,
        names: Mapping[str, str] | None = None,
    ) -> None:
        standing = {f"tranches-{product}": str(situation.standing(product)) for product in situation.targets}
        super().__init__(data, initial={**standing, **(initial or {})})
        self.situation = situation
        self.names = {product: (names or {}).get(product, product) for product in situation.targets}
        blank = {"required": "Enter a number of tranches, or 0 for none."}
        for product, name in self.names.items():
            self.fields[f"tranches-{product}"] = WholeField(label=f"Tranches of {name}", error_messages=blank)
        self.quantities = self._read_quantities()
        self.obstacle, self.needs = "", explain.Needs()
        if self.quantities is not None:
            try:
                checks.check_quantities(situation, self.quantities)
            except model.Refusal as refusal:
                self.obstacle = refusal.sentence
            else:
                self.needs = explain.needs(situation, self.quantities)
                self._add_questions()
        # With scripts off, the questions first appear in the reply. That is a next step, and no mistake.
        self.unasked = [field.name for field in self.questions if self.is_bound and field.name not in self.data]
        for name in self.unasked[:1]:
            self.fields[name].widget.attrs["autofocus"] = True

    @property
    def rows(self) -> list[dict[str, Any]]:
        situation = self.situation
        kept_back = [hold for hold in situation.position.holds if hold.kind != "bid"]
        return [
            {
                "code": product,
                "name": name,
                "least": 0 if product in situation.fell else situation.standing(product),
                "most": situation.targets[product] - situation.denied(product),
                "target": situation.targets[product],
                "price": situation.prices[product],
                "fell_from": situation.previous_prices[product] if product in situation.fell else None,
                "standing": situation.standing(product),
                "denied": situation.denied(product),
                "rolled_back": situation.position.held("rollback").get(product, 0),
                "retained": situation.position.held("withdrawal").get(product, 0),
                "kept_back": [hold for hold in kept_back if hold.product == product],
                "field": self[f"tranches-{product}"],
            }
            for product, name in self.names.items()
        ]

    @property
    def room(self) -> int:
        """The most tranches that the bid may have in all."""
        position = self.situation.position
        return position.eligibility - sum(position.held("switch").values())

    @property
    def questions(self) -> list[forms.BoundField]:
        return [field for field in self if not field.name.startswith("tranches-")]

    @property
    def tally(self) -> dict[str, int] | None:
        if self.quantities is None:
            return None
        position = self.situation.position
        used = sum(self.quantities.values()) + sum(position.held("switch").values())
        return {"used": used, "eligibility": position.eligibility, "unused": position.eligibility - used}

    def is_valid(self) -> bool:
        return super().is_valid() and not self.unasked

    def clean(self) -> None:
        if self.quantities is None or self.unasked:
            return
        withdraw = {}
        for product, (least, most) in self._withdrawal_bounds().items():
            tranches = least if least == most else self._answer(f"withdraw-{product}", "Enter a number, or 0 for none.")
            if tranches:
                withdraw[product] = model.Withdrawal(tranches, self._answer(f"exit-{product}", "Enter an exit price."))
        reduced = sum(self.situation.changes(self.quantities)[0].values())
        switches = reduced > sum(withdrawal.tranches for withdrawal in withdraw.values())
        self.offer = model.Bid(self.quantities, withdraw, self._priorities() if switches else ())

    def field_for(self, rule: str, product: str | None) -> str | None:
        if rule == "over-eligibility" and self.quantities:
            _, increases = self.situation.changes(self.quantities)
            sizes = increases or self.quantities
            return f"tranches-{max(reversed(sizes), key=sizes.__getitem__)}"
        prefix = {"exit-price": "exit", "withdrawal-mismatch": "withdraw", "priorities": "priority"}.get(rule)
        if product:
            return f"{prefix or 'tranches'}-{product}"
        return next((name for name in self.fields if prefix and name.startswith(prefix)), None)

    def _read_quantities(self) -> dict[str, int] | None:
        typed = self.data if self.is_bound else self.initial
        try:
            return {p: self.fields[f"tranches-{p}"].clean(typed.get(f"tranches-{p}")) for p in self.names}
        except forms.ValidationError:
            return None

    def _withdrawal_bounds(self) -> Mapping[str, tuple[int, int]]:
        forced = {product: (tranches, tranches) for product, tranches in self.needs.withdrawals.items()}
        return self.needs.split.bounds if self.needs.split else forced

    def _add_questions(self) -> None:
        for product, (least, most) in self._withdrawal_bounds().items():
            name = self.names[product]
            if least != most:
                self.fields[f"withdraw-{product}"] = WholeField(
                    label=f"Withdrawn from {name}",
                    required=False,
                    help_text=f"From {least} to {counted(most, 'tranche')}. The rest of the reduction is switched.",
                )
            if most:
                going, previous = self.situation.prices[product], self.situation.previous_prices[product]
                what = f"For the {counted(most, 'tranche')} withdrawn" if least == most else "For any withdrawn"
                self.fields[f"exit-{product}"] = PriceField(
                    label=f"Exit price for {name}",
                    required=False,
                    help_text=f"{what}: above {money(going)} and at most {money(previous)} per MWh.",
                )
        choices = [("", "Choose a product"), *((product, self.names[product]) for product in self.needs.priorities)]
        for place in range(1, len(self.needs.priorities)):  # The last place goes to the product that is left.
            self.fields[f"priority-{place}"] = forms.ChoiceField(
                label=f"Priority {place}",
                choices=choices,
                required=False,
                help_text="The increase that you want most. A denied switch undoes it last." if place == 1 else "",
                error_messages={"invalid_choice": "Choose one of the products that you increase."},
            )

    def _answer(self, name: str, missing: str) -> Any:
        answer = self.cleaned_data.get(name)
        if answer in (None, "") and name not in self.errors:
            self.add_error(name, missing)
        return answer

    def _priorities(self) -> tuple[str, ...]:
        wanted = self.needs.priorities
        ranked = [self._answer(f"priority-{place}", "Choose a product.") for place in range(1, len(wanted))]
        return (*ranked, *(product for product in wanted if product not in ranked))


class SealedForm(EntryForm):
    """A price for every tranche dropped in the last clock round. EntryForm shows how to use it."""

    template_name = "portal/sealed_fields.html"
    ROWS_IN_SIGHT = 3
    MOST_ROWS = 100

    def __init__(
        self, dropped: int, ceiling: Decimal, data: Typed | None = None, *, initial: Typed | None = None
    ) -> None:
        super().__init__(data, initial={"tranches-1": str(dropped), **(initial or {})})
        self.dropped, self.ceiling = dropped, ceiling
        self.numbers = range(1, min(dropped, self.MOST_ROWS) + 1)
        for number in self.numbers:
            self.fields[f"tranches-{number}"] = WholeField(label=f"Tranches at price {number}", required=False)
            self.fields[f"price-{number}"] = AmountField(label=f"Price {number} ($/MWh)", places=None, required=False)

    @property
    def rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"tranches-{number}"], self[f"price-{number}"]) for number in self.numbers]

    @property
    def first_rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        used = [number for number, row in enumerate(self.rows, 1) if any(field.value() for field in row)]
        return self.rows[: max([self.ROWS_IN_SIGHT, *used])]

    @property
    def spare_rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return self.rows[len(self.first_rows) :]

    def clean(self) -> None:
        offers = []
        for count, amount in self.rows:
            if count.name in self.errors or amount.name in self.errors:
                continue
            tranches, price = self.cleaned_data[count.name], self.cleaned_data[amount.name]
            if tranches and price is not None:
                offers.append(model.SealedOffer(tranches, price))
            elif tranches:
                self.add_error(amount.name, "Enter a price for these tranches.")
            elif price is not None:
                self.add_error(count.name, "Enter the tranches at this price, or clear the price.")
        self.offer = offers

    def field_for(self, rule: str, product: str | None) -> str | None:
        if rule == "sealed-price":
            prices = {amount.name: self.cleaned_data.get(amount.name) for _, amount in self.rows}
            return next((name for name, p in prices.items() if p is not None and not 0 < p <= self.ceiling), None)
        return "tranches-1" if rule == "sealed-quantity" else None


def typed_from(content: Any) -> dict[str, str]:
    """A stored bid, as it would be typed into its form."""
    if isinstance(content, list):
        return {f"{key}-{n}": str(row[key]) for n, row in enumerate(content, 1) for key in ("tranches", "price")}
    typed = {f"tranches-{product}": str(tranches) for product, tranches in content["tranches"].items()}
    typed |= {f"withdraw-{product}": "0" for product in content["tranches"]}
    for product, withdrawal in content.get("withdraw", {}).items():
        typed |= {f"withdraw-{product}": str(withdrawal["tranches"]), f"exit-{product}": withdrawal["exit_price"]}
    return typed | {f"priority-{place}": product for place, product in enumerate(content.get("priorities", ()), 1)}
