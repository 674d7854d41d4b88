import pytest
from django.test import Client
from django.urls import reverse

from accounts.models import Invitation, User
from auction import record
from auction.models import Role
from auction.services import officials
from tests.support.people import is_signed_in, link_mailed_to, sign_in
from tests.support.world import PASSWORD, make_supplier, make_user, signed_in

NEWCOMER = {"name": "New Colleague", "password": "my own long password"}


@pytest.fixture
def host():
    return make_supplier("Acorn Power")


def invite(host, email):
    return signed_in(host).post(reverse("accounts:invite"), {"name": "Colleague", "email": email}, follow=True)


def test_an_invitation_works_once_and_goes_on_the_record(world, client):
    invite(world.bidder, "New@Example.com")
    link = link_mailed_to("new@example.com")
    assert link.split("/")[-2] not in str(Invitation.objects.values().get())
    assert "too short" in client.post(link, {**NEWCOMER, "password": "short"}).text
    client.post(link, NEWCOMER)
    assert is_signed_in(client)
    assert User.objects.get(email="new@example.com").company == world.bidder.company
    assert record.entries(world.auction, "person-joined").get().chain == str(world.bidder.company_id)
    assert Client().post(link, NEWCOMER).status_code == 404


def test_an_invitation_expires(host, client, travel):
    invite(host, "new@example.com")
    link = link_mailed_to("new@example.com")
    travel(days=6)
    assert client.get(link).status_code == 200
    travel(days=1)
    assert client.post(link, NEWCOMER).status_code == 404


def test_only_the_invited_address_can_accept(host):
    invited, other = make_user("Invited"), make_user("Other")
    invite(host, invited.email)
    link = link_mailed_to(invited.email)
    assert "another address" in signed_in(other).post(link).text
    assert "Sign in to accept" in Client().post(link, NEWCOMER).text
    assert host.company.people.count() == 1
    sign_in(invited.email).post(link)
    assert set(host.company.people.all()) == {host, invited}


def test_an_unconfirmed_sign_up_with_the_address_gains_nothing(host, client):
    squatter = {"name": "Squatter", "email": "new@example.com", "password1": PASSWORD, "password2": PASSWORD}
    Client().post(reverse("account_signup"), squatter)
    invite(host, "new@example.com")
    client.post(link_mailed_to("new@example.com"), NEWCOMER)
    assert is_signed_in(client)
    assert not is_signed_in(sign_in("new@example.com", PASSWORD))


def test_inviting_a_rivals_trader_or_an_official_tells_the_sender_nothing(world):
    for person, refusal in ((world.rival, "already work for"), (world.manager, "You are an official")):
        assert f"on its way to {person.email}" in invite(world.bidder, person.email).text
        assert refusal in signed_in(person).post(link_mailed_to(person.email)).text
    assert world.bidder.company.invitations.count() == 2
    assert not record.entries(world.auction, "person-joined").exists()


def test_four_people_at_most_with_open_invitations(host):
    for number in (1, 2, 3, 3):
        assert "on its way" in invite(host, f"{number}@example.com").text
    assert "up to 4 people" in invite(host, "4@example.com").text
    link = link_mailed_to("1@example.com")
    signed_in(host).post(reverse("accounts:withdraw", args=[Invitation.objects.get(email="1@example.com").id]))
    assert Client().get(link).status_code == 404
    assert "on its way" in invite(host, "4@example.com").text


def test_removal_ends_sessions_and_the_invitations_that_the_person_sent(host):
    leaver = make_user("Leaver", company=host.company)
    theirs = signed_in(leaver)
    invite(leaver, "private@example.com")
    signed_in(host).post(reverse("accounts:remove", args=[leaver.id]))
    assert list(host.company.people.all()) == [host]
    assert not is_signed_in(theirs)
    assert not Invitation.objects.exists()
    assert "at least one person" in signed_in(host).post(reverse("accounts:remove", args=[host.id])).text


def test_a_person_can_leave(host):
    leaver = make_user("Leaver", company=host.company)
    response = signed_in(leaver).post(reverse("accounts:remove", args=[leaver.id]), follow=True)
    assert "no longer acts for Acorn Power" in response.text
    assert list(host.company.people.all()) == [host]


def test_a_new_official_types_the_password_once_on_the_way_to_a_second_factor(world, client, settings):
    officials.invite_official(
        actor=world.actor, auction=world.auction, name="New", email="new@example.com", role=Role.UTILITY
    )
    client.post(link_mailed_to("new@example.com"), NEWCOMER)
    assert client.get(reverse("mfa_activate_totp")).status_code == 200
    settings.ACCOUNT_REAUTHENTICATION_TIMEOUT = 0
    assert client.get(reverse("mfa_activate_totp")).url.startswith(reverse("account_reauthenticate"))
