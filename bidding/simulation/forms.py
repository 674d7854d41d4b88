import re
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from django import forms

from auction.rulebook import Clock, Decrements, RulebookError
from backbone.forms import WholeField
from bidding.simulation import study, tables
from bidding.simulation.models import Simulation

MOST_ALTERNATIVES = 4
TABLES = {"table_a": "Table A", "table_b": "Table B"}


class PercentsField(forms.CharField):
    def __init__(self, lever: str, least: int, most: int, help_text: str) -> None:
        self.least, self.most = least, most
        label, usual = f"{study.LEVERS[lever]} (%)", study.USUAL_PERCENTS[lever]
        super().__init__(label=label, initial=usual, required=False, max_length=60, help_text=help_text)

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, list | tuple) else value

    def clean(self, value: Any) -> list[int]:
        number = WholeField(min_value=self.least, max_value=self.most)
        percents = [number.clean(word) for word in re.split(r"[\s,;%]+", super().clean(value)) if word]
        if len(percents) > MOST_ALTERNATIVES:
            raise forms.ValidationError(f"Give at most {MOST_ALTERNATIVES} percentages.")
        return percents


class TableField(forms.CharField):
    def __init__(self, label: str, rules: Clock) -> None:
        self.rules = rules
        widget = forms.Textarea({"rows": 6, "spellcheck": "false"})
        super().__init__(label=label, required=False, strip=False, max_length=50_000, widget=widget)

    def prepare_value(self, value: Any) -> Any:
        return tables.write(value) if isinstance(value, Decrements) else value

    def clean(self, value: Any) -> Decrements | None:
        text = super().clean(value).replace("\r\n", "\n")
        try:
            return tables.read(text, self.rules) if text.strip() else None
        except RulebookError as error:
            raise forms.ValidationError(list(map(str, error.problems))) from None


class SimulationForm(forms.Form):
    bidders = WholeField(min_value=2, max_value=40)
    supply_percent = WholeField(label="Eligibility in all (% of the target)", min_value=50, max_value=500)
    least_cost_percent = WholeField(label="Lowest cost (% of the starting price)", min_value=30, max_value=150)
    most_cost_percent = WholeField(label="Highest cost (% of the starting price)", min_value=30, max_value=150)
    average_load_mw = WholeField(label="Average load (MW)", min_value=1)
    price = PercentsField("price", 50, 200, "Of this auction’s.")
    decrement = PercentsField("decrement", 25, 400, "Of each row of its table, within the rulebook’s limits.")
    volume = PercentsField("volume", 10, 200, "Of its targets.")
    runs = WholeField(label="Runs for each case", min_value=1, max_value=500, initial=30)
    seed = WholeField(initial=1, help_text="The same seed gives the same answer.")

    def __init__(self, data: Any, *, rules: Clock, lots: Sequence[study.Lot], last: Simulation | None) -> None:
        super().__init__(data, initial=_as_asked(last) if last else asdict(study.Assumptions()))
        for name, label in TABLES.items():
            self.fields[name] = TableField(label, rules)
        if all(lot.price and lot.target for lot in lots):
            for lever in ("price", "volume"):
                self.fields[lever].help_text = _in_figures(
                    lever, self.get_initial_for_field(self.fields[lever], lever), lots
                )

    def clean(self) -> None:
        least, most = self.cleaned_data.get("least_cost_percent"), self.cleaned_data.get("most_cost_percent")
        if least and most and most < least:
            self.add_error("most_cost_percent", f"This cannot be below the lowest cost, {least}%.")

    def arguments(self) -> dict[str, Any]:
        typed = self.cleaned_data
        assumptions = study.Assumptions(**{name: typed[name] for name in asdict(study.Assumptions())})
        cases = study.cases(typed, [(label, typed[name]) for name, label in TABLES.items() if typed[name]])
        return {"assumptions": assumptions, "cases": cases, "runs": typed["runs"], "seed": typed["seed"]}


def _in_figures(lever: str, percents: Sequence[int], lots: Sequence[study.Lot]) -> str:
    return " ".join(f"{each}% is {study.Case(lever, each).in_figures(lots)}." for each in sorted({100, *percents}))


def _as_asked(simulation: Simulation) -> dict[str, Any]:
    cases = simulation.compared
    return {
        **simulation.assumptions,
        **{lever: [case.percent for case in cases if case.lever == lever] for lever in study.LEVERS},
        **{name: case.table for name, label in TABLES.items() for case in cases if case.table_name == label},
        "runs": simulation.runs,
        "seed": simulation.seed,
    }
