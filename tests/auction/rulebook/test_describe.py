import pytest

from auction.rulebook import builtin, builtin_names, load
from auction.rulebook.describe import Table, describe
from tests.auction.rulebook.support import edited


def page(name, products=3, **own):
    rulebook = builtin(name)
    return dict(describe(rulebook, rulebook.format_for(products), **own))


def rows(items):
    return next(item.rows for item in items if isinstance(item, Table))


def test_the_2008_page_gives_its_pauses_and_table_6():
    topics = page("firstenergy-2008")
    pauses = " ".join(topics["Pauses"])
    for words in ("2 extensions", "adds 15 minutes", "1 recess of 15 minutes, from round 11", "first 3 minutes"):
        assert words in pauses
    assert rows(topics["What you are told"]) == [
        ("0–20", "One range"),
        ("21–50", "Ranges of 10, starting with 21–30"),
        ("51 and up", "Ranges of 5, starting with 51–55"),
    ]


def test_the_auctions_own_values_replace_the_files():
    topics = page("firstenergy-2008", bidding_seconds=90, reporting_seconds=10, extension_seconds=30, floor=53)
    assert [row[1] for row in rows(topics["Rounds"])] == ["1 minute 30 seconds", "2 minutes", "10 seconds"]
    assert "adds 30 seconds" in topics["Pauses"][0]
    assert "reporting phase" not in " ".join(topics["Pauses"])
    assert [row[0] for row in rows(topics["What you are told"])] == ["0–52", "53–55", "56 and up"]


def test_a_secret_floor_and_an_unpublished_table_leave_no_trace():
    other = load(edited("75, percent = 3.00", "83, percent = 4.37", "firstenergy"))
    assert dict(describe(other, "sealed-finish", floor=67)) == page("firstenergy", 1)


def test_aep_publishes_its_table_and_has_no_switching():
    topics = page("aep-ohio", 1)
    assert rows(topics["How prices fall"])[:2] == [("1 and up", "1–5", "0.5%"), ("1 and up", "6–10", "1%")]
    assert "switch" not in str(topics)
    assert "every bidder is told the clearing price" in str(topics)


def test_each_format_has_its_own_ending():
    assert "3 rounds in a row" in str(page("aes-ohio")["The close"])
    assert "The sealed round" in page("aes-ohio", 1)
    assert "Rollbacks" not in page("aes-ohio", 1)
    assert list(page("atsi-frr")) == ["Your offers", "The result"]


@pytest.mark.parametrize("name", builtin_names())
def test_a_format_the_rulebook_lacks_is_refused(name):
    with pytest.raises(ValueError, match="no format"):
        describe(builtin(name), "dutch")
