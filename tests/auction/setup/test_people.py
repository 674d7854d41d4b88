import pytest
from django.urls import reverse

from accounts.models import Company, Invitation, User
from auction import record
from auction.access import find_viewer
from auction.models import Role
from auction.services.lifecycle import mark_open
from auction.services.messaging import send_message
from tests.auction.setup.support import confirm, errors, preview
from tests.support.people import link_mailed_to, mail_to
from tests.support.world import signed_in

NEWCOMER = {"name": "New Person", "password": "my own long password"}
INVITED = {"name": "New Person", "email": "new@example.com"}


def official_url(world, person, route="auction:remove-official"):
    return world.url(route, appointment_id=person.appointments.get(auction=world.auction).id)


def test_a_new_company_is_seated_and_its_first_person_invited(world, manager, client):
    values = {"company_name": "Cedar Power", "eligibility": "12", **INVITED}
    preview(manager, world.url("auction:seat-new"), **values)
    assert not Company.objects.filter(name="Cedar Power").exists() and not mail_to("new@example.com")
    confirm(manager, world.url("auction:seat-new"), **values)
    assert "is already registered" in confirm(manager, world.url("auction:seat-new"), **values).text
    client.post(link_mailed_to("new@example.com"), NEWCOMER)
    seat = find_viewer(User.objects.get(email="new@example.com"), world.auction.id).seat
    assert (seat.company.name, seat.initial_eligibility) == ("Cedar Power", 12)
    assert not world.auction.entries.filter(chain=str(seat.company_id), line__contains="private reason").exists()
    assert "only they invite" in confirm(manager, world.url("auction:invite-to-seat", seat_id=seat.id), **INVITED).text


def test_an_existing_company_is_seated_resized_and_unseated(world, manager):
    company = world.outsider.company
    assert "eligibility" in errors(confirm(manager, world.url("auction:seat"), company=company.id, eligibility=51))
    confirm(manager, world.url("auction:seat"), company=company.id, eligibility=10)
    seat = company.seats.get()
    confirm(manager, world.url("auction:eligibility", seat_id=seat.id), eligibility=8)
    assert "now 8 tranches" in signed_in(world.outsider).get(world.url("auction:messages")).text
    confirm(manager, world.url("auction:unseat", seat_id=seat.id))
    assert find_viewer(world.outsider, world.auction.id).role == Role.APPLICANT
    assert world.auction.entries.filter(chain=str(company.id)).latest("number").kind == "unseated"


def test_an_official_invited_while_live_signs_before_seeing_anything(world, manager, client):
    mark_open(actor=world.actor, auction=world.auction, terms={})
    send_message(actor=world.actor, auction=world.auction, body="Private words", seat=world.seats["A"])
    confirm(manager, world.url("auction:invite-official"), role="commission", may_decide="on", **INVITED)
    home = client.post(link_mailed_to("new@example.com"), NEWCOMER, follow=True)
    assert "Sign the confidentiality undertaking" in home.text and "new message" not in home.text
    thread = world.url("auction:thread", seat_id=world.seats["A"].id)
    assert client.get(thread).url == world.url("auction:undertaking")
    assert "Commission Chair" not in client.post(world.url("auction:undertaking"), {"signed_name": "New"}).text
    client.post(world.url("auction:undertaking"), {"signed_name": "New Person", "agreed": "on"})
    assert "Private words" in client.get(thread).text
    assert "New Person" in signed_in(world.utility).get(world.url("auction:undertaking")).text
    assert world.auction.appointments.get(user__email="new@example.com").may_decide


@pytest.mark.parametrize(("person", "cause"), [("bidder", "works for a supplier"), ("utility", "already has a role")])
def test_some_people_cannot_be_invited(world, manager, person, cause):
    values = {"name": "Somebody", "email": getattr(world, person).email.upper(), "role": "manager"}
    assert cause in errors(confirm(manager, world.url("auction:invite-official"), **values))["email"]


def test_only_the_commission_may_decide(world, manager):
    response = confirm(manager, world.url("auction:invite-official"), role="utility", may_decide="on", **INVITED)
    assert list(errors(response)) == ["may_decide"]


def test_a_withdrawn_invitation_stops_working(world, manager, client):
    confirm(manager, world.url("auction:invite-official"), role="manager", **INVITED)
    confirm(manager, world.url("auction:withdraw-invitation", nomination_id=world.auction.nominations.get().id))
    assert client.post(link_mailed_to("new@example.com"), NEWCOMER).status_code == 404


def test_the_last_manager_stays_until_another_has_accepted(world, manager):
    confirm(manager, world.url("auction:invite-official"), name="Other", email=world.stranger.email, role="manager")
    assert "at least one manager" in confirm(manager, official_url(world, world.manager)).text
    signed_in(world.stranger).post(link_mailed_to(world.stranger.email))
    confirm(manager, world.url("auction:invite-official"), role="manager", **INVITED)
    confirm(manager, world.url("auction:seat-new"), company_name="Cedar Power", eligibility=1, **INVITED)
    assert Invitation.objects.count() == 2
    assert confirm(manager, official_url(world, world.manager)).url == reverse("auction:home")
    assert manager.get(world.url("auction:setup")).status_code == 404
    assert not Invitation.objects.exists()


def test_a_removed_official_leaves_the_trials_too(world, manager):
    confirm(manager, world.url("auction:trial"))
    confirm(manager, official_url(world, world.commission))
    assert not world.commission.appointments.exists()
    assert record.entries(world.auction, "official-removed").get().content["body"]["reason"] == "A private reason"


def test_only_somebody_who_may_create_auctions_passes_that_on(world, manager):
    url = official_url(world, world.utility, "auction:permissions")
    confirm(manager, url, may_create_auctions="on")
    assert signed_in(world.utility).get(reverse("auction:create")).status_code == 200
    User.objects.filter(pk=world.manager.pk).update(may_create_auctions=False)
    confirm(manager, official_url(world, world.monitor, "auction:permissions"), may_create_auctions="on")
    assert signed_in(world.monitor).get(reverse("auction:create")).status_code == 404
