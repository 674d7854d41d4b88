import re
from decimal import Decimal

import pytest

from auction import rulebook
from auction.rulebook import comments
from auction.rulebook.comparing import defaults_in, differences, has_public_secret_table
from auction.rulebook.copying import adopt
from auction.rulebook.editing import Rows, edited
from auction.rulebook.problems import parse

AEP = rulebook.builtin_text("aep-ohio")
TABLE = ("clock", "decrements", "table")


def new_lines(old, new):
    return [line for line in new.split("\n") if line and line not in old.split("\n")]


def test_an_edit_changes_its_own_lines_and_says_so_there():
    changes = {("clock", "schedule", "bidding_seconds"): 900, ("clock", "volume_cuts"): False, ("title",): 'A "#1"'}
    text = edited(AEP, changes | {(*TABLE, 4, "percent"): Decimal("4.10")})
    assert new_lines(AEP, text) == [
        'title = "A \\"#1\\""  # edited',
        "volume_cuts = false  # edited, was V.6.3",
        "bidding_seconds = 900  # edited",
        "  { from_round = 1, from_excess = 41, percent = 4.10 },  # edited",
    ]
    assert len(new_lines(text, AEP)) == 4


def test_rows_come_and_go_and_the_others_keep_their_comments():
    row = {"from_round": 1, "from_excess": 16, "percent": Decimal("2.00")}
    text = edited(AEP, {TABLE: Rows([0, 2, row, 3])})
    assert [step.from_excess for step in rulebook.check(text).clock.decrements.table] == [0, 11, 16, 21]
    assert [each.path[-1] for each in defaults_in(text) if each.path[:3] == TABLE] == [0, 1, 3]
    assert [
        (each.label.split(" › ")[-1], each.before == "–", each.after == "–") for each in differences(AEP, text)
    ] == [
        ("Row 2", False, True),
        ("Row 3", True, False),
        ("Row 5", False, True),
    ]


def test_a_removed_table_leaves_the_next_ones_heading():
    before = rulebook.builtin_text("firstenergy")
    text = edited(before, {("clock", "closing"): None})
    assert rulebook.check(text).clock.closing is None
    assert text.count("# Applications, caps and pre-bid security\n\n[qualification]") == 1


def test_a_comment_above_a_table_stays_with_that_table():
    text = "# About a\n[[row]]\na = 1\n\n# About b\n[[row]]\na = 2\n\n# About the rest\n[rest]\nb = 1\n"
    changed = edited(text, {("row",): Rows([1, {"a": 3}]), ("row", 1, "c"): 4})
    assert changed.lstrip() == "# About b\n[[row]]\na = 2\nc = 4\n\n[[row]]\na = 3\n\n# About the rest\n[rest]\nb = 1\n"


@pytest.mark.parametrize("name", rulebook.builtin_names())
def test_a_copy_cites_no_other_utilitys_sections(name):
    before = rulebook.builtin_text(name)
    assert adopt(before, rulebook.builtin(name).utility) == before
    text = adopt(before, "Example Power")
    assert rulebook.check(text).utility == "Example Power"
    rows = text.split("\n")[1:]
    left = {each for line, each in comments.by_line("\n".join(rows)).items() if not rows[line - 1].startswith("#")}
    assert all("4928." in each for each in left - {"our default", "edited"}), left
    assert not re.search(r"AEP|AES|FirstEnergy|ATSI|filing|Exhibit|§(?!4928)", "\n".join(rows))
    assert ("# From the close" in text) == ("# From the close" in before)
    assert "Section 3" not in text and "§7" not in text and "VI.1" not in text
    changed = {each.label.split(" › ")[-1] for each in differences(before, text)}
    assert changed <= {"Utility", "Title", "Section to cite", "Name"}
    assert len(defaults_in(text)) >= len(defaults_in(before)) - 1
    assert adopt(text, "Example Power") == text


def test_a_retyped_download_loses_the_citations_and_keeps_its_owners_notes():
    mine = AEP.replace('utility = "AEP Ohio"', 'utility = "Example Power"').replace("# V.7.2", "# §5: ask legal")
    mine = edited(mine, {("contract", "credit", "cash_days"): 2})
    text = adopt(mine, "Example Power")
    assert "backup_bids = true  # §5: ask legal" in text and "volume_cuts = true  # our default" in text
    assert "cash_days = 2  # edited\n" in text and rulebook.load(text).title == "Example Power, energy auctions"


def test_only_an_unpublished_built_in_table_is_warned_of():
    secret = rulebook.builtin_text("firstenergy")
    changed = edited(secret, {(*TABLE, 0, "percent"): Decimal("0.51")})
    assert [has_public_secret_table(rulebook.load(each)) for each in (secret, changed, AEP)] == [True, False, False]


def test_every_broken_line_of_a_text_is_named_at_once():
    text = 'a = 1,000\nb = [\n  { c = 1 },\n  { c = yes },\n]\nd = "fine"\ne = $5\n'
    with pytest.raises(rulebook.RulebookError) as refusal:
        parse(text)
    assert [(each.line, each.key) for each in refusal.value.problems] == [(1, "a"), (4, ""), (7, "e")]
