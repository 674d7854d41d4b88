"""Enter, review and confirm, with scripts off."""

import pytest
from django.test import Client
from django.urls import reverse

from auction import record, rulebook
from bidding.models import Bid
from bidding.services import timing
from tests.bidding.portal.support import Trader, error_beside, value_of, words
from tests.support.live import Live
from tests.support.world import PASSWORD, make_user


@pytest.fixture
def colleague(live):
    return Trader(live, make_user("Second Trader", company=live.world.bidder.company))


def stored(live):
    return [bid.content for bid in live.round.bids.filter(seat__code="A").order_by("order")]


def test_a_bid_counts_only_once_confirmed(live, trader):
    floor = words(trader.get())
    assert "You have not bid" in floor
    assert "41-month 0 $73.88 20 at $75.00 Total 0 It gives up 60 tranches" in floor  # the default bid
    review = trader.enter(20, 20, 20)
    assert "You keep your eligibility of 60 tranches" in words(review)
    assert "You have not bid" in words(review)
    assert stored(live) == []
    done = words(trader.confirm(review))
    bid = live.round.bids.get()
    assert f"Your bid is confirmed · {bid.confirmation}" in done
    assert f"{bid.confirmed_at.astimezone(live.auction.zone):%H:%M:%S %Z}" in done
    assert bid.confirmation in trader.get("commission:receipt", confirmation=bid.confirmation).getvalue().decode()


def test_an_exit_price_is_asked_for_only_when_tranches_are_withdrawn(live, trader):
    assert "exit-17-month" not in trader.get().text
    asked = trader.enter(15, 20, 20)
    assert "above $73.88 and at most $75.00" in words(asked)
    assert "exit-29-month" not in asked.text
    assert 'class="error"' not in asked.text
    assert error_beside(trader.enter(15, 20, 20, **{"exit-17-month": ""}), "exit-17-month") == "Enter an exit price."
    review = trader.enter(15, 20, 20, **{"exit-17-month": "$74.20"})
    assert "This bid gives up 5 tranches of eligibility" in words(review)
    trader.confirm(review)
    assert stored(live)[0]["withdraw"] == {"17-month": {"tranches": 5, "exit_price": "74.20"}}


def test_a_plain_switch_needs_nothing_and_a_wider_one_needs_priorities(live, trader):
    assert "You switch 5 tranches from 17-month to 29-month" in words(trader.enter(15, 25, 20))
    assert "Priority 1" in words(trader.enter(14, 23, 23))
    trader.bid(14, 23, 23, **{"priority-1": "41-month"})
    assert stored(live)[0]["priorities"] == ["41-month", "29-month"]


def test_a_split_is_asked_for_when_two_reductions_could_be_the_withdrawal(live, trader):
    assert "withdrawn, and not switched: 4 tranches in all" in words(trader.enter(15, 17, 24))
    answers = {"withdraw-17-month": 3, "exit-17-month": "74.5", "withdraw-29-month": 0, "exit-29-month": ""}
    refused = trader.enter(15, 17, 24, **answers)
    assert "you must withdraw 4 tranches. You withdraw 3." in error_beside(refused, "withdraw-17-month")
    trader.bid(15, 17, 24, **answers | {"withdraw-17-month": 4})
    assert stored(live)[0]["withdraw"] == {"17-month": {"tranches": 4, "exit_price": "74.50"}}
    revising = trader.get()
    assert [value_of(revising, name) for name in answers] == ["4", "74.50", "0", ""]


@pytest.mark.parametrize(
    ("field", "typed", "told"),
    [
        ("tranches-29-month", "1,000", "You bid 1,035 tranches, but your eligibility is 60. (Rule: over-eligibility)"),
        ("tranches-29-month", "", "Enter a number of tranches, or 0 for none."),
        ("tranches-29-month", "2.5", "is not a whole number"),
        ("tranches-29-month", "<b>", "is not a number"),
        ("exit-17-month", "74,20", "Did you mean 74.20?"),
        ("exit-17-month", "74.205", "Did you mean 74.20 or 74.21?"),
        ("exit-17-month", "73.88", "above the going price of $73.88 and at most the previous price of $75.00"),
    ],
)
def test_a_mistake_is_told_beside_its_field_and_changes_nothing(live, trader, field, typed, told):
    first = live.bid("A", 20, 20, 20)
    reply = trader.enter(" 15 ", 20, 20, **{"exit-17-month": "74.20", field: typed})
    assert told in error_beside(reply, field)
    assert (value_of(reply, field), value_of(reply, "tranches-17-month")) == (typed, " 15 ")
    assert f"Your bid is confirmed · {first.confirmation}" in words(reply)
    assert value_of(trader.get(), field) == typed
    assert len(stored(live)) == 1


def test_a_broken_rule_goes_on_the_record(live, trader):
    assert "its target is 38" in error_beside(trader.enter(40, 10, 10), "tranches-17-month")
    assert '"rule":"over-target"' in record.entries(live.auction, "bid-refused").get().line


def test_unprintable_input_and_a_made_up_round_are_refused(live, trader):
    assert "is not a number" in error_beside(trader.enter("1\0", 20, 20), "tranches-17-month")
    assert "Nothing was entered" in words(trader.enter(20, 20, 20, round="\0"))
    assert "named no round" in words(trader.client.post(live.world.url("portal:extension"), follow=True))


def test_going_back_keeps_what_was_typed_from_everyone_but_its_writer(live, trader, colleague):
    review = trader.enter(15, 20, 20, **{"exit-17-month": "$74.2"})
    assert "74" not in review.request["QUERY_STRING"]
    back = trader.enter(15, 20, 20, **{"exit-17-month": "$74.2", "change": "1"})
    assert value_of(back, "exit-17-month") == "$74.2"
    assert "It is not confirmed" in words(back)
    assert value_of(colleague.get(), "tranches-17-month") == "20"
    address = review.request["PATH_INFO"]
    assert (colleague.client.get(address).status_code, colleague.client.post(address).status_code) == (404, 404)
    assert not live.round.bids.exists()


def test_a_double_click_gives_one_receipt_even_after_the_deadline(live, trader):
    review = trader.enter(20, 20, 20)
    first = trader.confirm(review)
    live.bid("B", 38, 39, 38)
    live.next_round()
    assert trader.confirm(review).redirect_chain == first.redirect_chain
    assert Bid.objects.filter(seat__code="A", round__number=2).count() == 1


def test_two_colleagues_both_see_which_bid_stands(live, trader, colleague):
    mine = trader.enter(15, 25, 20)
    theirs = colleague.bid(20, 20, 20)
    assert "Another bid was confirmed after you opened this review" in words(
        trader.client.get(mine.request["PATH_INFO"])
    )
    refused = trader.confirm(mine)
    assert "Second Trader confirmed another bid" in words(refused)
    assert "Confirm bid" not in words(refused)
    assert value_of(refused, "tranches-29-month") == "25"
    again = trader.enter(15, 25, 20)
    assert "It would replace" in words(again)
    assert "Your bid is confirmed" not in words(again)
    trader.confirm(again)
    assert "This bid was replaced by" in words(colleague.client.get(theirs.request["PATH_INFO"]))
    assert [bid["tranches"]["29-month"] for bid in stored(live)] == [20, 25]


def test_a_late_confirmation_is_refused_with_both_times(live, trader, travel):
    live.bid("A", 20, 20, 20)
    live.bid("B", 38, 39, 38)
    review, ends_at = trader.enter(15, 25, 20), live.round.ends_at
    travel(to=ends_at)
    travel(seconds=1)
    told = words(trader.confirm(review))
    assert f"ended at {ends_at.astimezone(live.auction.zone):%H:%M:%S %Z}, and this bid arrived at" in told
    assert len(stored(live)) == 1


def test_a_late_confirmation_counts_when_an_extension_is_due(live, trader, travel):
    review = trader.enter(20, 20, 20)
    travel(to=live.round.ends_at)
    travel(seconds=1)
    assert "Bidding, extended" in words(trader.confirm(review))
    assert len(stored(live)) == 1
    assert "one of your extensions was used" in words(trader.get())


def test_a_form_or_review_from_the_last_round_is_never_applied_to_this_one(live, trader):
    old_form, old_review = trader.fields(15, 25, 20), trader.enter(15, 25, 20)
    live.bid("A", 20, 20, 20)
    live.bid("B", 38, 39, 38)
    live.next_round()
    assert "Take these figures to round 3" in words(trader.confirm(old_review))
    reply = trader.client.post(live.world.url("portal:floor"), old_form)
    assert "Bidding in round 2 ended at" in words(reply)
    assert (value_of(reply, "round"), value_of(reply, "tranches-29-month")) == (str(live.round.id), "25")
    assert stored(live) == []


def test_a_pause_refuses_the_bid_and_keeps_the_form(live, trader):
    timing.call_time_out(actor=live.world.actor, auction=live.auction, reason="A fault", expected_minutes=5)
    reply = trader.enter(15, 25, 20)
    assert "(Rule: paused)" in words(reply)
    assert value_of(reply, "tranches-29-month") == "25"


@pytest.mark.parametrize(("person", "shown"), [("bidder", "25"), ("rival", "39")])
def test_signing_in_again_returns_to_the_draft_but_not_for_a_rival(live, trader, person, shown):
    client = Client()
    sent_away = client.post(live.world.url("portal:floor"), trader.fields(15, 25, 20))
    assert sent_away.url == f"{reverse('account_login')}?next={live.world.url('portal:floor')}"
    back = client.post(sent_away.url, {"login": getattr(live.world, person).email, "password": PASSWORD}, follow=True)
    assert value_of(back, "tranches-29-month") == shown


def test_signing_in_again_returns_to_the_review(live, trader):
    review, client = trader.enter(15, 25, 20), Client()
    sent_away = client.post(review.request["PATH_INFO"])
    back = client.post(sent_away.url, {"login": live.world.bidder.email, "password": PASSWORD}, follow=True)
    assert "This bid is not confirmed yet" in words(back)
    assert stored(live) == []


def test_an_extension_is_asked_for_once_and_its_cost_is_shown(live, trader):
    assert "A recess can be asked for only after round 10" in words(trader.get())
    for _ in range(2):
        page = trader.client.post(live.world.url("portal:extension"), {"round": live.round.id}, follow=True)
    assert "1 of 2 left You have asked for this extension" in words(page)
    assert "2 of 2 left Ask for an extension" in words(Trader(live, live.world.rival).get())


def test_a_recess_is_offered_within_its_window_only(make_world, travel):
    from_the_start = rulebook.builtin_text("firstenergy-2008").replace("after_round = 10", "after_round = 0")
    live = Live(make_world(text=from_the_start), travel)
    trader, rival = Trader(live), Trader(live, live.world.rival)
    assert "Ask for a recess" not in words(trader.get())
    live.bid("A", 30, 30, 30)
    live.bid("B", 30, 30, 30)
    live.reach("reporting")
    assert "Ask for a recess It is for all bidders, and none learns who asked. Ask by" in words(trader.get())
    asking = (live.world.url("portal:recess"), {"round": live.round.id})
    assert "0 of 1 left You have asked for this recess" in words(trader.client.post(*asking, follow=True))
    live.reach_deadline()
    late = words(rival.client.post(*asking, follow=True))
    assert "Round 1 Recess" in late
    assert "1 of 1 left A recess can be asked for only in the calculating phase" in late
