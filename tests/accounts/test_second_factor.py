import io
import re

import pytest
from django.core.management import call_command
from django.http import HttpResponse
from django.urls import reverse

from accounts import second_factor
from tests.support.people import app_code, is_signed_in, mail_to, sign_in
from tests.support.world import PASSWORD, make_supplier, make_user, signed_in


@pytest.fixture
def official():
    """One who has no second factor yet."""
    person = make_user("Official", is_official=True)
    person.authenticator_set.all().delete()
    person.refresh_from_db()
    return person


def enrol(client):
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    secret = client.get(reverse("mfa_activate_totp")).context["form"].secret
    return secret, client.post(reverse("mfa_activate_totp"), {"code": app_code(secret)}, follow=True)


@pytest.mark.django_db(transaction=True)
def test_an_official_gets_nowhere_until_they_add_one(official):
    own, stolen = sign_in(official.email), sign_in(official.email)
    assert "Your role needs a second factor" in own.get(reverse("auction:home"), follow=True).text
    enrol(own)
    assert is_signed_in(own)
    assert not is_signed_in(stolen)
    own.post(reverse("mfa_deactivate_totp"))
    assert own.get(reverse("auction:home")).url == reverse("mfa_index")


def test_the_password_alone_no_longer_signs_in_and_each_code_works_once(official):
    secret, page = enrol(sign_in(official.email))
    for code in (app_code(secret), page.context["unused_codes"][0]):
        for works in (True, False):
            client = sign_in(official.email)
            assert not is_signed_in(client)
            client.post(reverse("mfa_authenticate"), {"code": code})
            assert is_signed_in(client) == works


def test_bidders_need_one_by_a_setting_and_nobody_in_the_demo(official, settings):
    bidder = signed_in(make_supplier("Acorn Power"))
    assert is_signed_in(bidder)
    settings.SECOND_FACTOR_FOR_BIDDERS = True
    assert not is_signed_in(bidder)
    settings.DEMO = True
    assert is_signed_in(bidder) and is_signed_in(signed_in(official))


def test_the_api_is_not_redirected_and_ignores_such_a_session(official, rf, django_assert_num_queries):
    request = rf.get("/api/anything/", headers={"Authorization": "Bearer token"})
    request.user = official
    with django_assert_num_queries(0):
        response = second_factor.middleware(lambda request: HttpResponse(str(request.user)))(request)
    assert response.content == b"AnonymousUser"


def test_the_operator_can_reset_a_lost_one():
    person = make_user("Official", is_official=True)
    before = signed_in(person)
    call_command("reset_second_factor", person.email, stdout=io.StringIO())
    assert before.get(reverse("auction:home")).url.startswith(reverse("account_login"))
    assert sign_in(person.email).get(reverse("auction:home")).url == reverse("mfa_index")


@pytest.mark.django_db(transaction=True)
def test_the_notice_of_a_new_factor_names_its_time_zone(official):
    enrol(sign_in(official.email))
    body = mail_to(official.email)[-1].body
    assert re.search(r"activated\.\s+This was on .* E[SD]T, from the address 127\.0\.0\.1", body)
