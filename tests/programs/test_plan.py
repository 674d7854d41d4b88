from datetime import date, timedelta
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.actors import Actor
from auction import rulebook
from auction.holdings import tranches_held
from auction.models import Auction, Award, EarlierResult, Product, Program, Role, Seat, Utility
from auction.program_access import Sight
from auction.services import creation, people, terms
from auction.services.omissions import steps_not_done
from backbone import clock
from backbone.errors import DomainError
from programs.services import earlier_results
from reporting import ladder
from tests.contracts.support import at
from tests.programs.support import TABLE, bought_earlier, create_next, month, planned, sight, url
from tests.support.world import signed_in
from tests.sweep.forms import PostForms


def release(auction):
    Auction.objects.filter(pk=auction.pk).update(released_at=clock.now())


def test_the_ladder_adds_up_and_flags_the_gap(deal):
    world = deal.world
    bought_earlier(world, 30, "70.00")
    bought_earlier(world, 10, "82.00")
    planned(world, 20)
    assert month(world) == (40, 25, 20, 15, Decimal("73.00"))
    assert "Jun 2031 to May 2032: 15.00% of the load is open" in signed_in(world.utility).get(url(world, "plan")).text


def test_a_blend_weighs_days_as_well_as_shares(deal):
    bought_earlier(deal.world, 10, "60.00")
    bought_earlier(deal.world, 10, "90.00", end=date(2031, 11, 30))  # 183 of 366 days
    [year] = ladder.blended_by_year(ladder.past_results(sight(deal.world, None)))
    assert (year.label, year.percent, year.price) == ("2031/32", 15, Decimal("70.00"))


def test_each_role_learns_a_result_when_its_rulebook_lets_it(deal):
    world = deal.world
    deal.close(A=10, B=9, unfilled=6)
    on_offer, bought = (0, 25, 0, 75, None), (19, 0, 0, 81, Decimal("60.00"))
    assert month(world) == month(world, "commission") == (0, 19, 0, 81, None)
    assert month(world, "utility") == month(world, None) == on_offer
    deal.decide()
    assert month(world) == month(world, "utility") == bought
    assert month(world, "monitor") == month(world, None) == on_offer
    release(deal.auction)
    assert month(world, None) == bought
    assert [rung.company_id for rung in ladder.holdings(sight(world, None))] == [None, None]


def test_a_release_without_counts_gives_none_away(make_deal, client):
    deal = make_deal("firstenergy-2008").close(A=10, B=9, unfilled=6)
    release(deal.auction)
    [rung] = ladder.past_results(sight(deal.world, None))
    assert (rung.tranches, rung.is_counted, rung.price) == (25, False, Decimal("60.00"))
    assert "weighted by its target" in client.get(url(deal.world, "public:program-results")).text
    assert "weighted by its target" not in signed_in(deal.world.manager).get(url(deal.world, "plan")).text


def test_defaulted_tranches_return_to_the_plan(deal, travel):
    deal.close().decide().sign()
    travel(to=at(2031, 8, 20, 10))
    deal.default("A", on=date(2031, 9, 1))
    assert month(deal.world, day=date(2031, 8, 1))[:4] == (25, 0, 0, 75)
    assert month(deal.world, day=date(2031, 9, 1))[:4] == (15, 0, 0, 85)


def test_over_the_whole_load_needs_a_recorded_reason(deal):
    world = deal.world
    bought_earlier(world, 15)
    with pytest.raises(DomainError, match=r"120.00%: 80.00% on top of 40.00%"):
        planned(world, 80)
    with pytest.raises(DomainError, match=r"101\.00%"):
        bought_earlier(world, 61)
    line = planned(world, 80, reason="Load is returning")
    assert sight(world).program.entries.filter(reason="Load is returning").count() == 1
    auction = create_next(world, planned=[line])
    with pytest.raises(DomainError, match=r"120\.00%"):
        terms.publish(actor=world.actor, auction=auction)
    terms.publish(actor=world.actor, auction=auction, reason="The commission ordered it")
    assert auction.entries.get(kind="auction-published").content["body"]["reason"] == "The commission ordered it"
    assert "Jun 2031 to May 2032: 120.00% of the load" in signed_in(world.commission).get(url(world, "plan")).text


def test_uploaded_results_are_shown_first_added_once_and_count_in_the_caps(deal):
    world, manager = deal.world, signed_in(deal.world.manager)
    address = url(world, "upload")

    def upload(content=TABLE):
        return manager.post(address, {"file": SimpleUploadedFile("r.csv", content), "tranche_percent": "1"})

    def held(user):
        return tranches_held(company_ids=[user.company_id], auction=deal.auction)

    assert "Row 3, column Tranches" in upload(TABLE.replace(b",10,", b",ten,")).text
    shown = upload()
    assert "$82.00" in shown.text and month(world)[0] == 0
    assert manager.post(address, PostForms(shown).to(address)).status_code == 302
    assert "already has all of this" in upload().text
    corrected = upload(TABLE.replace(b"$82.00", b"$28.00")).text
    assert "Add 1 result<" in corrected and "already has 10 tranches for Jun 1, 2031 to May 31, 2033" in corrected
    assert month(world) == (40, 25, 0, 35, Decimal("73.00"))
    assert (held(world.bidder), held(world.rival)) == (30, 0)
    act = {"actor": world.actor, "sight": sight(world)}
    earlier_results.link_supplier(**act, supplier="Gone Generation", company=world.rival.company)
    assert held(world.rival) == 10
    earlier_results.remove_results(
        **act, results=sight(world).program.earlier_results.all(), reason="Another utility's"
    )
    assert (held(world.bidder), month(world)[0]) == (0, 0)


def test_an_auction_held_here_is_not_counted_or_published_again_as_an_earlier_result(deal):
    world = deal.world
    deal.close().decide()
    [own] = ladder.past_results(sight(world))
    period = {"auction_on": own.auction_on, "delivery_start": own.start, "delivery_end": own.end}
    again = EarlierResult(**period, tranches=25, tranche_percent=1, price=60)
    with pytest.raises(DomainError, match="one of its own auctions"):
        earlier_results.add_results(actor=world.actor, sight=sight(world), results=[again])
    with pytest.raises(DomainError, match="over 10 years"):
        bought_earlier(world, 5, end=date(2062, 5, 31))


def test_an_auction_that_is_never_published_is_asked_why_it_goes_over(deal):
    world = deal.world
    draft = create_next(world, planned=[planned(world, 70)])
    omitted = "Not done yet: Keep the program within 100% of the load."
    assert omitted not in steps_not_done(draft)
    bought_earlier(world, 10)
    assert omitted in steps_not_done(draft)
    Auction.objects.filter(pk=draft.pk).update(status=Auction.Status.LIVE, opened_at=clock.now())
    assert month(world)[:3] == (10, 95, 0)


def test_a_utility_has_one_spelling_and_an_unannounced_one_stays_unknown(deal):
    world, name = deal.world, deal.auction.utility

    def start(user, utility, name=""):
        return signed_in(user).post(reverse("programs:start"), {"utility": utility, "name": name})

    assert f"is here as “{name}”" in start(world.stranger, f"{name.upper()}, Inc.").text
    assert "You already have the program" in start(world.manager, name).text
    assert start(world.manager, name, "Street lighting").status_code == 302
    assert start(world.manager, "Quiet Light").status_code == start(world.stranger, "QUIET LIGHT").status_code == 302


def test_a_forgotten_draft_keeps_nobody_in_the_program(deal):
    world, text = deal.world, deal.auction.rulebook_text
    draft = creation.create_auction(
        actor=Actor(world.stranger), name="Draft", rulebook_text=text, program=deal.auction.program
    )
    Auction.objects.filter(pk=draft.pk).update(created_at=deal.auction.created_at - timedelta(days=1))
    assert sight(world, "stranger").manages
    deal.close()
    assert sight(world, "stranger").role is None and sight(world).manages


def test_released_auctions_join_programs_and_nobody_gains_sight(deal, make_world):
    world = deal.world
    deal.close().decide()
    text = rulebook.builtin_text("aep-ohio")
    later = creation.create_auction(actor=Actor(world.stranger), name="Later", rulebook_text=text)
    people.appoint(actor=Actor(world.stranger), auction=later, user=world.utility, role=Role.UTILITY)
    later.appointments.update(undertaking_signed_at=clock.now())
    namesake = make_world("aep-ohio")
    people.appoint(actor=namesake.actor, auction=namesake.auction, user=world.utility, role=Role.UTILITY)  # Unasked.
    Auction.objects.update(program=None)
    for model in (apps.get_model("auction", "ProgramEntry"), Program, Utility):
        model.objects.all().delete()

    import_module("auction.migrations.0009_auctions_join_programs").join(apps, None)

    for auction in (deal.auction, later, namesake.auction):
        auction.refresh_from_db()
    assert deal.auction.program == later.program != namesake.auction.program
    assert later.program.utility == namesake.auction.program.utility
    assert month(world)[4] == Decimal("60.00") and month(world, "stranger") == (0, 25, 0, 75, None)
    assert "Acorn" not in signed_in(world.stranger).get(url(world, "roster")).text
    assert "Later" not in signed_in(world.manager).get(url(world, "auctions")).text
    assert Sight(later.program, namesake.manager).role is None


def test_a_page_takes_as_many_queries_for_30_auctions_as_for_3(deal):
    world = deal.world
    deal.close().decide()
    bought_earlier(world, 5, supplier="Acorn Power")
    release(deal.auction)
    routes = ["plan", "auctions", "earlier", "roster", "next"]
    routes += [f"public:program{page}" for page in ("", "-results", "-documents", "-data", "-questions")]
    manager = signed_in(world.manager)

    def copy(row, **changes):
        values = {field.attname: getattr(row, field.attname) for field in row._meta.fields if field.name != "id"}
        return type(row).objects.create(**values | changes)

    def queries_with(count):
        original = Auction.objects.get(pk=deal.auction.pk)
        for number in range(Auction.objects.count(), count):
            auction = copy(original, name=f"Copy {number}", released_at=original.released_at if number % 2 else None)
            copy(original.appointments.get(user=world.manager), auction_id=auction.id)
            product = copy(Product.objects.get(auction=original), auction_id=auction.id)
            seat = copy(Seat.objects.get(pk=world.seats["A"].pk), auction_id=auction.id)
            Award.objects.create(auction=auction, product=product, seat=seat, tranches=1, price=number)
        counts = {}
        for route in routes:
            manager.get(url(world, route))
            with CaptureQueriesContext(connection) as queries:
                assert manager.get(url(world, route)).status_code == 200
            counts[route] = len(queries)
        return counts

    assert queries_with(3) == queries_with(30)
    assert len({rung.auction for rung in ladder.past_results(sight(world))}) == 31
