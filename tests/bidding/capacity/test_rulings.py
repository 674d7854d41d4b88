from datetime import timedelta
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps

from auction.selectors import acts
from backbone import clock, jobs
from backbone.errors import DomainError
from bidding.capacity import counting, selectors
from bidding.capacity.models import Clearing
from bidding.capacity.services import rulings
from clearing.replay import replay
from documents.record.capacity import scenarios_from
from downtick.cli import main
from reporting.commission.evidence.archive import build_record
from tests.bidding.capacity.support import Kind, Market, only_outage, read, won
from tests.support.verifiers import verify
from tests.support.world import signed_in


@pytest.fixture
def planned(market, travel):
    """B's turbine is offered above the planned generation threshold, 1.4 x $160 = $224."""
    market.resource("B", "Turbine", 250, Kind.PLANNED)
    market.open()
    market.offer("A", ("Unit 1", "300", "120"))
    market.offer("B", ("Turbine", "200", "224.01"), ("Stores", "50", "60"))
    market.close(travel)
    return market


def test_nothing_clears_before_the_ruling_or_while_a_revision_is_due(planned):
    with pytest.raises(DomainError, match="1 ruling"):
        planned.clear()
    with pytest.raises(DomainError, match="do not allow"):
        planned.rule("Turbine", "remove")
    with pytest.raises(DomainError, match="Give a limit below it"):
        planned.rule("Turbine", "revise", "224.01")
    planned.rule("Turbine", "revise", "200")
    with pytest.raises(DomainError, match="may revise Turbine until"):
        planned.clear()


def test_a_timely_revision_replaces_that_resource_alone(planned):
    finding = planned.rule("Turbine", "revise", "200")
    for row, cause in [
        (("Turbine", "200", "200.01"), "monitor's limit"),
        (("Turbine", "200.1", "190"), "more than the 200.0 MW"),
        (("Stores", "10", "190"), "unknown resource"),
    ]:
        with pytest.raises(DomainError, match=cause):
            planned.review("B", row, revises=finding)
    client, url = signed_in(planned.rival), planned.url("capacity:revise", finding_id=finding.id)
    assert url in client.get(planned.url("capacity:home")).text
    key = finding.resource_id
    reviewed = client.post(url, {"step": "type", f"mw-{key}-1": "200", f"price-{key}-1": "199"})
    client.post(url, {"step": "confirm", "token": reviewed.context["review"].token})
    assert "200.0 MW at $199.00" in signed_in(planned.monitor).get(planned.url("capacity:home")).text
    result = planned.clear()
    assert result["price"] == "199.00"
    assert won(result) == {"A/Unit 1": "300.0", "B/Stores": "50.0", "B/Turbine": "150.0"}


def test_an_offer_not_revised_in_time_is_removed(planned, travel):
    finding = planned.rule("Turbine", "revise", "200")
    review = planned.review("B", ("Turbine", "200", "199"), revises=finding)
    travel(hours=24)
    with pytest.raises(DomainError, match="time to revise ended"):
        planned.confirm("B", review)
    result = planned.clear()
    assert (result["price"], result["unfilled"]) == ("80.00", "150.0")


def test_an_outage_does_not_cost_a_seller_its_revision(planned, travel):
    planned.rule("Turbine", "revise", "200")
    travel(hours=25)
    only_outage(clock.now() - timedelta(minutes=70), minutes=20)
    with pytest.raises(DomainError, match="must rule again"):
        planned.clear()
    planned.offer("B", ("Turbine", "200", "199"), revises=planned.rule("Turbine", "revise", "200"))
    assert planned.clear()["price"] == "199.00"


def test_a_revision_below_the_minimum_offer_is_flagged_in_turn(planned):
    finding = planned.rule("Turbine", "revise", "200")
    planned.offer("B", ("Turbine", "200", "127.99"), revises=finding)
    planned.rule("Turbine", "raise", "144", kind="minimum-offer")
    assert planned.clear()["price"] == "144.00"


def test_the_last_ruling_counts_and_none_follows_the_clearing(planned):
    finding = planned.rule("Turbine", "revise", "200")
    url = planned.url("capacity:rule", finding_id=finding.id)
    signed_in(planned.monitor).post(url, {"outcome": "pass", "reason": "The costs bear it out."})
    assert planned.clear()["price"] == "224.01"
    with pytest.raises(DomainError):
        planned.rule("Turbine", "revise", "200")


@pytest.mark.parametrize(
    ("outcome", "price", "mw"), [("pass", "0.00", "100.0"), ("raise", "90.00", "100.0"), ("remove", None, None)]
)
def test_self_supply_is_ruled_on_and_mitigation_does_not_undo_a_floor(market, travel, outcome, price, mw):
    market.resource("A", "Own Unit", 100, self_supply_load_mw=Decimal(150))
    market.open()
    market.offer("A", ("Own Unit", "100", "0"))
    market.close(travel)
    assert "150.0 MW, is more than the 100.0 MW" in market.rule("Own Unit", outcome, "90").cause
    result = market.clear()
    assert (result["price"], won(result).get("A/Own Unit")) == (price, mw)


def test_offers_at_the_thresholds_pass_unflagged_but_the_monitor_may_take_one_up(market, travel):
    turbine = market.resource("B", "Turbine", 250, Kind.PLANNED)
    market.open()
    market.offer("B", ("Turbine", "100", "128"), ("Turbine", "100", "224"))
    market.close(travel)
    assert not selectors.findings(market.auction)
    flag = {"resource": turbine.id, "product": market.year.id, "kind": "minimum-offer", "reason": "Subsidised"}
    signed_in(market.monitor).post(market.url("capacity:flag"), flag)
    market.rule("Turbine", "remove")
    assert market.clear()["awards"] == []


def test_a_faulty_package_must_be_judged_and_a_rejected_one_is_left_out(opened, travel, monkeypatch):
    def problems(auction, company, at):
        return ["No security."] if company == opened.rival.company else []

    monkeypatch.setattr("bidding.capacity.services.window.package_problems", problems)
    opened.offer("A", ("Unit 1", "300", "120"))
    opened.offer("B", ("Stores", "250", "95"))
    opened.close(travel)
    with pytest.raises(DomainError, match="package of Bramble Energy"):
        opened.clear()
    rulings.judge_package(actor=opened.actor, seat=opened.seats["A"], accept=False, reason="By mistake")
    rulings.judge_package(actor=opened.actor, seat=opened.seats["A"], accept=True, reason="Undone")
    url = opened.url("capacity:judge", seat_id=opened.seats["B"].id)
    signed_in(opened.manager).post(url, {"verdict": "reject", "reason": "It posted nothing."})
    assert won(opened.clear()) == {"A/Unit 1": "300.0"}
    assert "It posted nothing." in signed_in(opened.rival).get(opened.url("capacity:home")).text


@pytest.mark.parametrize(
    ("groups", "failed", "price"), [({}, [], "100.00"), ({"B": "Oak", "E": "oak "}, ["A", "B", "C", "D"], "80.00")]
)
def test_affiliates_count_as_one_seller(db, travel, groups, failed, price):
    market = Market(sellers=5)
    for code in market.seats:
        market.resource(code, "Unit", 300, cost=80)
    market.open()
    for code in market.seats:
        market.offer(code, ("Unit", "300", "100"))
    market.close(travel)
    typed = {f"group-{market.seats[code].id}": name for code, name in groups.items()}
    signed_in(market.monitor).post(market.url("capacity:affiliates"), typed | {"reason": "Disclosed"})
    result = market.clear()
    assert (result["failed"], result["price"]) == (failed, price)
    assert set(won(result).values()) == {"100.0"}


def receipt_says(market, offer):
    seller = signed_in(market.rival)
    receipt = seller.get(market.url("commission:receipt", confirmation=offer.confirmation)).content
    (sentence,) = {
        verify(archive, receipt=receipt).receipt
        for archive in (
            seller.get(market.url("commission:extract")).content,
            build_record(market.auction, actor=market.actor),
        )
    }
    return sentence


def test_a_revision_shows_as_what_counts_and_can_be_corrected_while_time_remains(planned, travel):
    first = selectors.standing_offer(planned.seats["B"], planned.year)
    finding = planned.rule("Turbine", "revise", "200")
    assert "left out while it is above the monitor's limit of $200" in receipt_says(planned, first)
    mistyped = planned.offer("B", ("Turbine", "150", "1.99"), revises=finding)
    assert "Correct the revision" in read(planned, planned.rival, "capacity:home")
    form = signed_in(planned.rival).get(planned.url("capacity:revise", finding_id=finding.id)).text
    assert "revised to at most $200.00" in form and 'value="1.99"' in form
    revision = planned.offer("B", ("Turbine", "150", "199"), revises=finding)
    assert selectors.findings(planned.auction).count() == 1  # The mistyped price's flag went with it.
    page = read(planned, planned.rival, "capacity:home")
    assert "200.0 MW counts after a ruling" in page and "your offer is confirmed" not in page
    assert "What counts Resource Block MW Price ($/MW-day) Stores 1 50.0 $60.00 Turbine 1 150.0 $199.00" in page
    assert [fate.word for fate in counting.fates(planned.seats["B"])] == ["Counts", "Replaced", "Changed"]
    assert "does not count as confirmed" in read(
        planned, planned.rival, "capacity:receipt", confirmation=first.confirmation
    )
    assert f"Turbine was revised by {revision.confirmation}" in receipt_says(planned, first)
    assert f"replaced by {revision.confirmation}" in receipt_says(planned, mistyped)
    assert "could correct its revision" in read(planned, planned.manager, "capacity:clear")
    travel(hours=24)
    assert "Correct the revision" not in read(planned, planned.rival, "capacity:home")


@pytest.mark.parametrize("waits", [True, False])
def test_the_time_to_correct_a_revision_is_cut_short_only_for_a_recorded_reason(planned, travel, waits):
    planned.offer("B", ("Turbine", "150", "199"), revises=planned.rule("Turbine", "revise", "200"))
    url = planned.url("capacity:clear")
    assert "may still correct its revision" in signed_in(planned.manager).post(url, {"reason": " "}).text
    assert selectors.in_review(planned.auction)
    travel(hours=24 if waits else 1)
    assert signed_in(planned.manager).post(url, {"reason": "" if waits else "It says it is final"}).status_code == 302
    jobs.run_waiting()
    planned.auction.refresh_from_db()
    verify(build_record(planned.auction, actor=planned.actor))
    reported = acts.interventions(planned.auction, planned.seats.values())
    assert any(act.reason == "It says it is final" for act in reported) != waits
    assert ("can no longer be corrected" in read(planned, planned.rival, "auction:messages")) != waits


def test_the_command_names_the_revision_of_a_receipts_offer(planned, tmp_path, capsys):
    first = selectors.standing_offer(planned.seats["B"], planned.year)
    revision = planned.offer("B", ("Turbine", "150", "199"), revises=planned.rule("Turbine", "revise", "200"))
    planned.clear()
    record, receipt = tmp_path / "record.zip", tmp_path / "receipt.json"
    record.write_bytes(build_record(planned.auction, actor=planned.actor))
    url = planned.url("commission:receipt", confirmation=first.confirmation)
    receipt.write_bytes(signed_in(planned.rival).get(url).content)
    assert main(["verify", str(record), "--receipt", str(receipt)]) == 0
    assert f"does not count as confirmed: Turbine was revised by {revision.confirmation}" in capsys.readouterr().out


def test_a_stored_ruling_that_let_an_offer_stand_keeps_its_revision(planned):
    planned.offer("B", ("Turbine", "150", "199"), revises=planned.rule("Turbine", "revise", "200"))
    planned.rule("Turbine", "pass")
    entries = [entry.content for entry in planned.auction.entries.all()]
    for entry in entries:
        entry["body"].pop("voids_revision", None)  # The release wrote no such key.
    assert replay(scenarios_from(entries)[planned.year.code])["price"] == "199.00"


def test_letting_the_offer_stand_voids_its_revision(planned):
    revision = planned.offer("B", ("Turbine", "150", "105"), revises=planned.rule("Turbine", "revise", "200"))
    finding = planned.rule("Turbine", "pass", kind="planned-generation")
    assert "its revision does not count" in read(planned, planned.rival, "capacity:home")
    assert "the monitor then let the offer of the window stand" in receipt_says(planned, revision)
    form = read(planned, planned.monitor, "capacity:rule", finding_id=finding.id)
    assert "So far, newest first" in form and "revised to at most $200.00" in form
    assert planned.clear()["price"] == "224.01"


def test_a_rejected_seller_reads_that_nothing_counts_and_is_not_counted_as_offering(planned):
    rulings.judge_package(actor=planned.actor, seat=planned.seats["B"], accept=False, reason="Unsigned")
    page = read(planned, planned.rival, "capacity:home")
    assert "your offer is rejected" in page and "your offer is confirmed" not in page
    assert "package was rejected" in receipt_says(planned, selectors.standing_offer(planned.seats["B"], planned.year))
    form = signed_in(planned.manager).get(planned.url("capacity:judge", seat_id=planned.seats["B"].id))
    assert form.context["form"].initial == {"verdict": "reject", "reason": "Unsigned"}
    planned.clear()
    assert "300.0 MW offered for 500.0 MW" in (review := read(planned, planned.commission, "commission:review"))
    assert "200.0 MW short" in review

    Clearing.objects.update(offered_mw=550)  # As the release stored it.
    import_module("bidding.capacity.migrations.0005_offered_mw_is_what_counted").count_again(apps, None)
    assert Clearing.objects.get().offered_mw == 300


@pytest.mark.parametrize(("replacement", "price"), [("150", "150.00"), ("70", "80.00")])
def test_a_replacement_price_is_paid_unless_the_offers_give_more(market, travel, replacement, price):
    market.resource("B", "Turbine", 250, Kind.PLANNED)
    market.open()
    market.offer("A", ("Unit 1", "300", "120"))
    market.offer("B", ("Turbine", "250", "5"))
    market.close(travel)
    with pytest.raises(DomainError, match=r"at most the cap, \$240.00"):
        market.rule("Turbine", "replace", "240.01")
    finding = market.rule("Turbine", "replace", replacement)
    form = read(market, market.monitor, "capacity:rule", finding_id=finding.id)
    assert "as it is $80.00" in form and "raised to $128.00 $128.00" in form
    result = market.clear()
    assert (result["price"], won(result)) == (price, {"A/Unit 1": "250.0", "B/Turbine": "250.0"})
    assert ("replacement price" in read(market, market.bidder, "capacity:result")) == (price == "150.00")
    analysis = signed_in(market.monitor).get(market.url("capacity:analysis", code=market.year.code))
    assert [row["resource"] for row in analysis.context["marginal"]] == ["Unit 1"]
