import re

import pytest
from allauth.account.signals import password_reset
from django.test import Client
from django.urls import reverse

from accounts.actors import Actor
from accounts.models import User
from accounts.services import companies
from bidding.api import tokens
from bidding.api.models import Token
from tests.bidding.api.support import Program
from tests.support.world import make_user, signed_in


def test_a_token_is_shown_once_stored_hashed_and_revocable(world):
    person, page = signed_in(world.bidder), reverse("api:tokens")
    secret = re.search(r'id="secret">([^<]+)', person.post(page, {"name": "Desk"}).text)[1]
    assert secret not in person.get(page).text
    assert secret not in str(Token.objects.values().get())
    assert "already have a token of that name" in person.post(page, {"name": "Desk"}).text
    program = Client(headers={"Authorization": f"Bearer {secret}"})
    assert [each["id"] for each in program.get(reverse("api:auctions")).json()] == [str(world.auction.id)]
    assert "Last used" in person.get(page).text
    person.post(reverse("api:revoke", args=[Token.objects.get().id]))
    refused = program.get(reverse("api:auctions"))
    assert (refused.status_code, refused.json()["rule"]) == (401, "authentication")


def test_a_token_ends_with_its_membership_and_does_not_come_back(world):
    company = world.bidder.company
    colleague = make_user("Second Trader", company=company)
    program = Program(world, colleague)
    assert program.get().status_code == 200
    companies.remove_person(actor=Actor(world.bidder), company=company, person=colleague)
    companies.join(actor=Actor(colleague), company=company)
    assert program.get().status_code == 401


@pytest.mark.parametrize("change", ["company", "inactive", "reset"])
def test_a_token_needs_the_person_that_it_was_made_by(world, change):
    program, person = Program(world), User.objects.filter(pk=world.bidder.pk)
    if change == "reset":
        request = type("Request", (), {"session": signed_in(None).session})
        password_reset.send(User, request=request, user=world.bidder)
    else:
        person.update(**{"company": world.rival.company} if change == "company" else {"is_active": False})
    assert program.get().status_code == 401


def test_officials_get_no_token_and_nobody_gets_too_many(world):
    signed_in(world.manager).post(reverse("api:tokens"), {"name": "Mine"})
    assert not Token.objects.exists()
    person = signed_in(world.bidder)
    replies = [person.post(reverse("api:tokens"), {"name": f"T{n}"}) for n in range(tokens.MOST_TOKENS + 1)]
    assert "at most 10 tokens" in replies[-1].text
    assert Token.objects.count() == tokens.MOST_TOKENS


def test_a_session_cannot_write_without_its_csrf_token(world):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(world.bidder)
    reply = browser.post(world.url("api:messages"), {"body": "Hello"}, content_type="application/json")
    assert (reply.status_code, reply.json()["rule"]) == (403, "forbidden")
