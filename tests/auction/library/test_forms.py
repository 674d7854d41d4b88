import pytest

from applications.rules import Qualification
from auction import rulebook
from auction.library.topic_form import TopicForm
from auction.rulebook import layout
from auction.rulebook.base import SECTIONS
from auction.rulebook.editing import edited
from contracts.rules import ContractRules

AEP = rulebook.builtin_text("aep-ohio")


def sent(text, topic, changes=None):
    options = {"text": text, "keys": layout.topics()[topic], "title": topic}
    shown = {field.name: field.value() for field in TopicForm(None, **options)}
    data = {name: each if isinstance(each, list) else str(each) for name, each in shown.items() if each is not None}
    return TopicForm(data | (changes or {}), **options)


def saved(text, topic, changes=None):
    form = sent(text, topic, changes)
    assert form.is_valid(), form.errors
    return form.cleaned_data["text"]


@pytest.mark.parametrize("name", rulebook.builtin_names())
def test_a_form_sent_back_as_it_came_changes_not_a_character(name):
    text = rulebook.builtin_text(name)
    assert {saved(text, topic) for topic in layout.topics()} == {text}


def test_every_mistake_is_named_at_once_beside_its_field():
    changes = {
        "clock.view_rounds_after_exit": "two",
        "clock.schedule.calculating_seconds": "",
        "clock.schedule.shortest_bidding_seconds": "700",
        "clock.extensions.seconds": "90000",
        "clock.decrements.table.0.from_round": "0",
        "clock.decrements.table.4.percent": "6",
    }
    errors = {name: " ".join(said) for name, said in sent(AEP, "clock", changes).errors.items()}
    assert "two" in errors.pop("clock.view_rounds_after_exit")
    assert errors == {
        "clock.schedule.calculating_seconds": "Give a value.",
        "clock.schedule.bidding_seconds": "This must be at least shortest_bidding_seconds (700).",
        "clock.extensions.seconds": "Give a length from 0 to 1,440 minutes.",
        "clock.decrements.table.0.from_round": "This must be at least 1.",
        "clock.decrements.table.4.percent": "This must be between least_percent (0.25) and most_percent (5).",
    }


def test_a_new_row_goes_where_it_is_put_and_its_mistakes_are_its_own():
    row = "clock.decrements.table.5"
    changes = {f"{row}.from_round": "1", f"{row}.from_excess": "16", f"{row}.percent": "2", row: "4"}
    changes["clock.decrements.table.1"] = "on"
    table = rulebook.load(saved(AEP, "clock", changes)).clock.decrements.table
    assert [step.from_excess for step in table] == [0, 11, 16, 21, 41]
    assert list(sent(AEP, "clock", changes | {f"{row}.percent": "9"}).errors) == [f"{row}.percent"]


def test_seasons_can_be_begun_and_ended():
    rows = [("summer", "6, 7 8", "1.1180"), ("rest", "1,2,3,4,5,9,10,11,12", "0.9581")]
    changes = {
        f"seasons.{index}.{key}": value
        for index, row in enumerate(rows)
        for key, value in zip(("name", "months", "factor"), row, strict=True)
    }
    text = saved(rulebook.builtin_text("aes-ohio"), "seasons", changes)
    assert str(rulebook.load(text).factor_for(7)) == "1.1180"
    assert rulebook.load(saved(text, "seasons", {"seasons.0": "on", "seasons.1": "on"})).seasons == ()


def test_an_optional_table_is_switched_on_and_off():
    without = saved(AEP, "contract", {"contract.termination": ""})
    assert rulebook.load(without).section(ContractRules).termination is None
    values = {f"contract.termination.{key}_days": "7" for key in ("notice", "payment", "dispute")}
    assert list(sent(without, "contract", values).errors) == ["contract.termination"]
    text = saved(without, "contract", values | {"contract.termination": "on"})
    assert rulebook.load(text).section(ContractRules).termination.payment_days == 7


def test_lists_times_and_ratings():
    steps = {"contract.contingency.defaulted": ["spot-market", "current-suppliers", "next-auction"]}
    rules = rulebook.load(saved(AEP, "contract", steps | {"contract.year_days": "365"})).section(ContractRules)
    assert (rules.contingency.defaulted, rules.year_days) == (("next-auction", "current-suppliers", "spot-market"), 365)
    changes = {"qualification.deadlines.day_opens": "08:30", "qualification.credit.caps.0.tranches": "20"}
    rules = rulebook.load(saved(AEP, "qualification", changes)).section(Qualification)
    assert (str(rules.deadlines.day_opens), rules.credit.caps[0].tranches) == ("08:30:00", 20)
    rating = "qualification.credit.caps.1.at_least"
    assert list(sent(AEP, "qualification", {rating: "Good"}).errors) == [rating]


def test_a_new_key_needs_no_new_form(request):
    class Parking(rulebook.Section):
        KEY = "parking"
        daily_fee: rulebook.Money
        spaces: dict[str, int] | None = None

    request.addfinalizer(lambda: SECTIONS.pop("parking"))
    text = saved(AEP, "parking", {"parking": "on", "parking.daily_fee": "$1,250.50", "parking.spaces": "{ north = 4 }"})
    assert rulebook.load(text).section(Parking) == Parking(daily_fee="1250.50", spaces={"north": 4})
    assert sent(text, "parking")["parking.daily_fee"].label == "Daily fee"
    assert saved(text, "parking") == text == edited(text, {})
