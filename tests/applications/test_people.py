"""People leave, companies are misnamed or added twice, and names must stay confidential."""

from importlib import import_module

import pytest
from django.apps import apps
from django.core import mail
from django.urls import reverse

from accounts.actors import Actor
from accounts.models import Departure
from accounts.services import companies, invitations
from applications.selectors import contacts, readiness
from applications.services import applying, associations
from auction import record
from auction.services import lifecycle, seating
from backbone import jobs
from backbone.errors import DomainError
from reporting.public.services import questions
from tests.applications.support import (
    applicant,
    both_pages,
    qualified,
    registered,
    send_deficiency,
    taking_applications,
)
from tests.support.people import link_mailed_to, mail_to
from tests.support.world import make_supplier, make_user, signed_in


@pytest.fixture
def world(make_world):
    return taking_applications(make_world)


def with_representative(world):
    person = make_user("Rita Rep", company=world.bidder.company)
    return person, qualified(world, representative={"name": "Rita Rep", "email": person.email.upper()})


def test_a_removed_representative_gets_nothing_more_and_the_company_names_another(world, make_world):
    leaver, who = with_representative(world)
    client, remove = signed_in(world.bidder), reverse("accounts:remove", args=[leaver.id])
    assert "Test Auction: Rita Rep is named under “Representative”" in client.get(remove).text
    jobs.run_waiting()
    mail.outbox.clear()
    client.post(remove)
    assert "contact has left" in mail_to(world.manager.email)[0].subject
    for page in both_pages(world, who):
        assert "Representative: Rita Rep has left the company" in page.text
    assert "Change your representative" in client.get(reverse("auction:home")).text

    url = world.url("applications:contacts", key="representative")
    assert url in client.get(world.url("applications:item", part=1, key="representative")).text
    answers = client.get(url).context["form"].initial | {"signed_name": "A Trader"}
    assert "Rita Rep has left your company" in client.post(url, answers).text
    client.post(url, answers | {"name": "Sam Next", "email": "sam@example.com"})
    send_deficiency(world, who, 1, company="No street")
    who.sign(1, note="It has none")
    assert [each.subject for each in mail_to(leaver.email)] == ["Rita Rep no longer acts for Acorn Power"]
    assert "Part 1 received" in mail_to("sam@example.com")[-1].subject
    assert not any("has left the company" in page.text for page in both_pages(world, who))
    client.post(url, answers | {"name": "Sam Next", "email": "next@example.com"})
    assert "sam@example.com" in client.get(url).text.partition("Earlier versions")[2]
    later = applicant(taking_applications(make_world), world.bidder).application
    assert later.filings.get(part=1).answers["representative"]["name"] == "Sam Next"


def test_somebody_who_comes_back_gets_notices_again(world):
    person, who = with_representative(world)
    companies.remove_person(actor=Actor(world.bidder), company=person.company, person=person)
    assert person.email not in contacts.recipients(who.application)
    companies.join(actor=Actor(person), company=world.bidder.company)
    assert person.email in contacts.recipients(who.application)


def test_the_upgrade_finds_who_had_left(world):
    signer, colleague = (make_user(name, company=world.bidder.company) for name in ("Signer", "Colleague"))
    registered(world, signer)
    type(signer).objects.filter(pk=signer.pk).update(company=None)
    companies.remove_person(actor=Actor(world.bidder), company=world.bidder.company, person=colleague)
    qualified(world, world.rival)
    Departure.objects.all().delete()
    import_module("applications.migrations.0005_earlier_departures").find_departures(apps, None)
    assert set(Departure.objects.values_list("company", "email")) == {
        (world.bidder.company_id, each.email) for each in (signer, colleague)
    }


def test_a_company_added_twice_blocks_nothing_and_its_person_joins_the_real_one(world):
    pair = [registered(world, user).application for user in (world.bidder, world.rival)]
    tie = make_supplier("Acorn Power")
    associations.rule(actor=world.actor, auction=world.auction, members=pair, reason="No tie")
    twin = applicant(world, tie)
    twin.save(1, "arrangements", {"any": "yes", "names": "Bramble Energy"})
    assert readiness.blocks_opening(world.auction) == []
    invitations.invite_to_company(actor=Actor(world.bidder), company=world.bidder.company, email=tie.email, name="Twin")
    client, link = signed_in(tie), link_mailed_to(tie.email)
    leave = f"{reverse('accounts:leave')}?next={link}"
    assert leave in client.get(link).text
    assert "the unsigned application is withdrawn" in client.get(leave).text
    client.post(client.post(leave).url)
    assert tie in world.bidder.company.people.all()
    twin.application.refresh_from_db()
    assert twin.application.withdrawn_at


def test_the_last_person_stays_while_something_binds_the_company(world):
    who, trader = qualified(world), Actor(world.bidder)
    with pytest.raises(DomainError, match="Withdraw it first"):
        companies.leave(actor=trader, company=world.bidder.company)
    who.submit(2, 3)
    with pytest.raises(DomainError, match="has security posted"):
        companies.leave(actor=trader, company=world.bidder.company)
    world.seat("B", 5, world.rival)
    with pytest.raises(DomainError, match="is a registered bidder in Test Auction"):
        companies.leave(actor=Actor(world.rival), company=world.rival.company)
    assert not Departure.objects.exists()


def test_a_name_is_corrected_on_the_record_until_an_auction_binds_it(world):
    registered(world)
    client, url = signed_in(world.bidder), reverse("accounts:rename")
    client.post(url, {"name": "Acorn Power LLC"})
    entry = record.entries(world.auction, "company-renamed").get()
    assert entry.content["body"] == {"from": "Acorn Power", "to": "Acorn Power LLC"}
    assert mail_to(world.manager.email)[-1].body == "Acorn Power now calls itself Acorn Power LLC."
    lifecycle.mark_open(actor=world.actor, auction=world.auction, terms={})
    assert "binds it under this name" in client.post(url, {"name": "Oak"}).text
    assert str(world.auction.seats.get()) == "Acorn Power LLC"


def test_a_question_may_name_no_legal_name_and_nobody_who_has_gone(world):
    qualified(world, company={"legal_name": "Quercus Holdings, LLC"})
    applying.withdraw(actor=Actor(world.rival), application=qualified(world, world.rival).application)
    world.seat("H", 3, world.outsider)
    seating.unseat(actor=world.actor, auction=world.auction, seat=world.seats["H"], reason="In error")
    publish = {"actor": world.actor, "auction": world.auction, "answer": "Yes."}
    for name in ("quercus holdings", "Bramble Energy", "Outside Supply"):
        with pytest.raises(DomainError, match="This names"):
            questions.publish_answer(**publish, question=f"May {name} bid?")
    assert questions.publish_answer(**publish, question="May a trust bid?").number == 1
