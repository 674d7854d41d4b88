from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from accounts.actors import Actor
from accounts.models import User
from accounts.services import companies, invitations
from backbone.errors import DomainError
from tests.support.people import link_mailed_to
from tests.support.world import PASSWORD, make_supplier, make_user, signed_in


@pytest.fixture
def first(db):
    return make_supplier("Acorn Power")


def invite(first, number, access):
    email = f"{access}{number}@example.com"
    invitations.invite_to_company(actor=Actor(first), company=first.company, email=email, name="New", access=access)
    return email


def test_four_may_bid_and_six_view_after_an_undertaking(first):
    for access, room, refusal in (("trader", 3, "up to 4 people who may bid"), ("viewer", 6, "up to 6 viewers")):
        for number in range(room):
            email = invite(first, number, access)
        with pytest.raises(DomainError, match=refusal):
            invite(first, room, access)
    link, fields = link_mailed_to(email), {"name": "Val", "password": PASSWORD}
    assert "A viewer must give this undertaking." in Client().post(link, fields).text
    Client().post(link, {**fields, "undertaking": "on"})
    viewer = User.objects.get(email=email)
    assert viewer.only_views and "gave the confidentiality undertaking" in first.company.log.get(kind="people").sentence
    with pytest.raises(DomainError, match="up to 4"):
        companies.change_access(actor=Actor(first), company=first.company, person=viewer, access="trader")


def test_only_administrators_manage_people_and_one_always_stays(first):
    company, trader = first.company, make_user("Tess", company=first.company, access="trader")
    with pytest.raises(DomainError, match="Only an administrator"):
        companies.remove_person(actor=Actor(trader), company=company, person=first)
    with pytest.raises(DomainError, match="at least one administrator"):
        companies.leave(actor=Actor(first), company=company)
    with pytest.raises(DomainError, match="at least one administrator"):
        companies.change_access(actor=Actor(first), company=company, person=first, access="viewer")
    signed_in(first).post(reverse("accounts:access", args=[trader.id]), {"access": "administrator"})
    companies.leave(actor=Actor(first), company=company)
    assert company.people.get().is_administrator


def test_a_token_can_be_read_only_held_to_one_auction_and_expire(world):
    client, fields = (
        signed_in(world.bidder),
        {"name": "Sheet", "rights": "read", "auction": world.auction.id, "days": 7},
    )
    secret = client.post(reverse("api:tokens"), fields).context["secret"]
    token, program = world.bidder.api_tokens.get(), Client(headers={"Authorization": f"Bearer {secret}"})
    assert (token.may_bid, token.auction, (token.expires_at - timezone.now()).days) == (False, world.auction, 6)
    assert program.get(world.url("api:state")).status_code == 200
    refused = program.post(world.url("api:messages"), {"body": "Hello"}, content_type="application/json")
    assert (refused.status_code, refused.json()["sentence"]) == (403, "This token can only read.")
    world.bidder.api_tokens.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert "has expired" in program.get(world.url("api:state")).json()["sentence"]
    client.post(reverse("api:tokens"), {"name": "As released"})
    plain = world.bidder.api_tokens.get(name="As released")
    assert (plain.may_bid, plain.auction, plain.expires_at) == (True, None, None)
