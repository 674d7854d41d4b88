from collections.abc import Sequence
from typing import Any

from django import forms
from django.db.models import Q

from applications import limits
from applications.forms.applicant import PAPER_HELP, LinesField
from applications.models import Application, Group
from applications.questions import Item
from applications.ratings import SPLITS
from applications.rules import Qualification
from applications.selectors.associations import Ruling
from auction.models import Auction, Product
from backbone.files import PaperField
from backbone.formatting import money
from backbone.forms import AmountField, MomentField, PriceField, ReasonForm, WholeField


class VerdictField(forms.TypedChoiceField):
    def __init__(self, yes: str, no: str) -> None:
        choices = [("yes", yes), ("no", no)]
        super().__init__(label="Decision", choices=choices, coerce="yes".__eq__, widget=forms.RadioSelect)


class CalendarForm(forms.Form):
    def __init__(self, rules: Qualification, *data: Any, **options: Any) -> None:
        super().__init__(*data, **options)
        if rules.open_until_close:
            self.fields["part1_opens_at"] = MomentField(label="The forms open")
            papers = {"part1": rules.part1.title, "part2": rules.part2.title, "security": "Pre-bid security"}
            for key, title in papers.items():
                self.fields[f"{key}_due_at"] = MomentField(label=f"{title} is due (optional)", required=False)
        else:
            for part in rules.parts:
                title = rules.part(part).title
                self.fields[f"part{part}_opens_at"] = MomentField(label=f"{title} opens")
                self.fields[f"part{part}_due_at"] = MomentField(label=f"{title} is due", help_text="Usually at noon.")
        if rules.credit.confirm_split:
            self.fields["split"] = forms.ChoiceField(
                label="When the agencies' ratings differ",
                choices=SPLITS,
                widget=forms.RadioSelect,
                help_text=f"The filing is in doubt: ask the utility. By default, {SPLITS[rules.credit.split].lower()}.",
            )


class VersionForm(forms.Form):
    """Acts on the version that the reviewer read, and on no later one."""

    version = forms.IntegerField(widget=forms.HiddenInput)


class DeficiencyForm(VersionForm):
    def __init__(self, items: Sequence[Item], *data: Any, **options: Any) -> None:
        super().__init__(*data, **options)
        for item in items:
            self.fields[f"item-{item.key}"] = forms.CharField(label=item.title, max_length=1000, required=False)
        self.fields["due_at"] = MomentField(label="A later deadline (optional)", required=False)

    def remarks(self) -> dict[str, str]:
        return {
            name.removeprefix("item-"): text for name, text in self.cleaned_data.items() if name.startswith("item-")
        }


class AcceptForm(VersionForm):
    def __init__(self, rules: Qualification, part: int, *data: Any, **options: Any) -> None:
        super().__init__(*data, **options)
        if part == 1 and rules.participation_fee:
            label = f"The participation fee of {money(rules.participation_fee)} has arrived."
            self.fields["fee_received"] = forms.BooleanField(label=label, required=False)


class AssessmentForm(VersionForm):
    def __init__(self, rules: Qualification, *data: Any, **options: Any) -> None:
        super().__init__(*data, **options)
        if scale := rules.credit.internal_rating:
            hint = f"From {scale.security_from} up, the seller posts {money(scale.security)}."
            if scale.no_security_from:
                hint += f" That is for any seller rated below {scale.no_security_from}, and for no other rated one."
            self.fields["internal_rating"] = WholeField(
                label=f"Internal rating, from 1 (best) to {scale.worst}",
                min_value=1,
                max_value=scale.worst,
                help_text=hint,
            )
        labels = {"guaranty": "a letter of intent to guarantee", "reference": "a bank's letter of reference"}
        for kind in rules.security.additional:
            self.fields[f"needs_{kind}"] = forms.BooleanField(label=f"Also require {labels[kind]}.", required=False)
        self.fields["note"] = LinesField(label="Note to the applicant (optional)", required=False)


class RedactedCopyForm(forms.Form):
    redacted = PaperField(label="Copy for the utility, without the bidder's name and the amount", help_text=PAPER_HELP)


class FormReviewForm(forms.Form):
    approved = VerdictField("The form is acceptable", "The form is not acceptable")
    note = LinesField(label="What is wrong, if anything", required=False, help_text="The bidder reads this.")


class DecisionForm(forms.Form):
    accepted = VerdictField("Accept it, for any bidder to use", "Decline it")
    published_text = LinesField(label="Wording to publish", help_text="Take out whatever would show who asked.")


class RulingForm(ReasonForm):
    affiliated = forms.BooleanField(label="They are affiliates.", required=False)
    joint_cap = forms.BooleanField(label="The load cap and the credit cap apply to them together.", required=False)
    security_per_tranche = AmountField(label="Other security per tranche ($, optional)", required=False)

    def __init__(
        self, auction: Auction, rules: Qualification, *data: Any, group: Group | None = None, **options: Any
    ) -> None:
        super().__init__(*data, **options)
        free = (
            auction.applications.filter(Q(group=None) | Q(group=group))
            .select_related("company")
            .order_by("company__name")
        )
        self.fields["members"] = forms.ModelMultipleChoiceField(free, widget=forms.CheckboxSelectMultiple)
        if rules.credit.shared_by_affiliates:
            self.fields["affiliated"].help_text = "Under this rulebook, affiliates share one credit cap."
        if rules.offer is None:
            del self.fields["joint_cap"], self.fields["security_per_tranche"]
        self.order_fields(["members", "affiliated", "joint_cap", "security_per_tranche", "reason"])


class ListForm(forms.Form):
    def __init__(self, warnings: Sequence[str], *data: Any) -> None:
        super().__init__(*data)
        if warnings:
            self.fields["anyway"] = forms.BooleanField(
                label="Send it anyway, though the total may not stand",
                error_messages={"required": "Settle what is marked above, or check this box."},
            )


class SharesForm(forms.Form):
    def __init__(self, ruling: Ruling, *data: Any) -> None:
        super().__init__(*data)
        self.members: list[Application] = list(ruling.wanted)
        suggested = limits.divide(ruling.cap or 0, ruling.wanted)
        for member, alone in ruling.wanted.items():
            self.fields[str(member.id)] = WholeField(
                label=str(member),
                initial=suggested[member] if member.share is None else member.share,
                help_text=f"Its offer and its own caps would give it {alone}.",
            )


class CutForm(ReasonForm):
    def __init__(self, products: Sequence[Product], *data: Any) -> None:
        super().__init__(*data)
        for each in products:
            self.fields[f"target-{each.code}"] = WholeField(
                label=f"{each.name}: target", initial=each.target, help_text=f"Now {each.target}."
            )
        self.fields["reason"] = self.fields.pop("reason")


class ReopenForm(forms.Form):
    def __init__(self, products: Sequence[Product], *data: Any) -> None:
        super().__init__(*data)
        for each in products:
            self.fields[f"min-{each.code}"] = PriceField(
                label=f"{each.name}: minimum starting price ($/MWh)", initial=each.min_starting_price
            )
            self.fields[f"max-{each.code}"] = PriceField(
                label=f"{each.name}: maximum starting price ($/MWh)", initial=each.max_starting_price
            )
        self.fields["due_at"] = MomentField(label="New offers and security are due")
        self.fields["starts_at"] = MomentField(label="New start of bidding (optional)", required=False)
        self.fields["reason"] = LinesField(label="The event", help_text="Every applicant reads this.")
        self.fields["agreed"] = forms.BooleanField(label="The utility agrees that this is an extraordinary event.")
