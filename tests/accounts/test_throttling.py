import pytest
from django.db import connection
from django.test import Client
from django.urls import reverse

from tests.support.people import app_code, is_signed_in, mail_to, sign_in
from tests.support.world import give_second_factor, make_supplier

RIVALS = "198.51.100.7"


@pytest.fixture
def bidder():
    return make_supplier("Acorn Power")


def guess(email, times, client=None):
    for _ in range(times):
        sign_in(email, "a wrong guess", client, RIVALS)


def known_browser(person):
    client = sign_in(person.email, address=RIVALS)
    client.post(reverse("account_logout"))
    return client


def test_guessing_stops_the_guesser_and_not_the_owner(bidder):
    guess(bidder.email.upper(), 5)
    assert "Too many failed" in sign_in(bidder.email, address=RIVALS).last.text
    assert is_signed_in(sign_in(bidder.email))
    with connection.cursor() as cursor:  # Where every web process finds the counts.
        cursor.execute("SELECT count(*) FROM downtick_cache WHERE cache_key LIKE '%login_failed%'")
        assert cursor.fetchone()[0] == 2


def test_a_known_browser_gets_in_from_the_rivals_own_address(bidder):
    own = known_browser(bidder)
    guess(bidder.email, 31)
    assert not is_signed_in(sign_in(make_supplier("Newcomer").email, address=RIVALS))
    assert is_signed_in(sign_in(bidder.email, client=own, address=RIVALS))


def test_a_known_browser_is_limited_too_and_its_cookie_fits_no_other_account(bidder):
    own, rivals = known_browser(bidder), known_browser(make_supplier("Bramble Energy"))
    name, value = ([each for each in client.cookies.values() if "browser" in each.key] for client in (own, rivals))
    rivals.cookies[name[0].key] = value[0].value
    guess(bidder.email, 5)
    assert not is_signed_in(sign_in(bidder.email, client=rivals, address=RIVALS))
    guess(bidder.email, 5, own)
    assert not is_signed_in(sign_in(bidder.email, client=own))


def test_nobody_without_the_password_uses_up_the_second_step(bidder):
    give_second_factor(bidder)
    guess(bidder.email, 6)
    for _ in range(6):
        Client().post(reverse("mfa_authenticate"), {"code": "000000"}, REMOTE_ADDR=RIVALS)
    own = sign_in(bidder.email)
    own.post(reverse("mfa_authenticate"), {"code": app_code()}, REMOTE_ADDR=RIVALS)
    assert is_signed_in(own)


def test_codes_cannot_be_guessed_from_many_addresses(bidder):
    give_second_factor(bidder)
    thief = sign_in(bidder.email)
    for number in range(5):
        thief.post(reverse("mfa_authenticate"), {"code": "wrong"}, REMOTE_ADDR=f"203.0.113.{number}")
    assert "Too many failed" in thief.post(reverse("mfa_authenticate"), {"code": app_code()}).text


def test_a_flood_of_resets_neither_refuses_the_owner_nor_fills_their_inbox(bidder):
    reset = reverse("account_reset_password")
    statuses = [Client().post(reset, {"email": bidder.email}, REMOTE_ADDR=RIVALS).status_code for _ in range(21)]
    assert statuses == [302] * 20 + [429]
    assert Client().post(reset, {"email": bidder.email}).status_code == 302
    assert len(mail_to(bidder.email)) == 2
    assert is_signed_in(sign_in(bidder.email))
