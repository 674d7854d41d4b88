import uuid
from datetime import timedelta

import pytest
from django.conf import settings
from django.contrib import auth
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from websockets.exceptions import ConnectionClosed, InvalidStatus

from accounts.models import User
from accounts.sessions import SessionStore, sign_ins
from tests.auction.setup.support import confirm
from tests.auction.test_sockets import hear, open_socket
from tests.support.live import Live
from tests.support.people import is_signed_in, sign_in
from tests.support.world import make_supplier, make_user, signed_in

END = "accounts:end-sessions"


def test_people_see_and_end_their_own_sessions_only():
    person = make_supplier("Acorn Power")
    here, there, third = (sign_in(person.email, address=f"192.0.2.{number}") for number in (1, 2, 3))
    page = here.get(reverse("accounts:account")).text
    assert "192.0.2.2" in page and there.session.session_key not in page
    handle = next(each.handle for each in sign_ins(person) if each.address == "192.0.2.2")

    signed_in(make_supplier("Bramble Energy")).post(reverse(END), {"session": handle})
    assert is_signed_in(there)
    here.post(reverse(END), {"session": handle})
    assert [is_signed_in(each) for each in (here, there, third)] == [True, False, True]
    here.post(reverse(END), {"session": "others"})
    assert [is_signed_in(each) for each in (here, third)] == [True, False]


def test_a_late_reply_to_an_open_page_cannot_replace_the_cookie_of_a_new_sign_in(world, travel):
    Live(world, travel)
    browser = sign_in(world.bidder.email)
    assert int(browser.last.cookies[settings.SESSION_COOKIE_NAME]["max-age"]) > settings.SESSION_COOKIE_AGE
    before = browser.get(world.url("auction:pulse"))
    world.bidder.sessions.all().delete()
    after = browser.get(world.url("auction:pulse"))
    assert (before.status_code, after.status_code) == (200, 302)
    assert settings.SESSION_COOKIE_NAME not in {*before.cookies, *after.cookies}


def test_signing_out_ends_the_session_though_the_cookie_stays():
    browser, copy = sign_in(make_supplier("Acorn Power").email), Client()
    copy.cookies = browser.last.cookies
    assert is_signed_in(copy)
    browser.post(reverse("account_logout"))
    assert not is_signed_in(browser) and not is_signed_in(copy)


def test_an_open_page_prolongs_its_session_only_while_the_auction_is_live(world, travel):
    browser, soon = sign_in(world.bidder.email), timezone.now() + timedelta(minutes=1)
    world.bidder.sessions.update(expire_date=soon)
    assert browser.get(world.url("auction:pulse")).status_code == 200
    assert world.bidder.sessions.get().expire_date == soon
    Live(world, travel)
    browser.get(world.url("auction:pulse"))
    assert world.bidder.sessions.get().expire_date > soon + timedelta(hours=11)


def test_sockets_close_with_the_session_the_membership_the_role_or_the_seat(server, world):
    colleague, manager = make_user("Colleague", company=world.bidder.company), signed_in(world.manager)
    remove_official = world.url("auction:remove-official", appointment_id=world.utility.appointments.get().id)
    acts = {
        world.bidder: lambda: signed_in(world.bidder).post(reverse(END), {"session": "others"}),
        colleague: lambda: signed_in(world.bidder).post(reverse("accounts:remove", args=[colleague.id])),
        world.utility: lambda: confirm(manager, remove_official),
        world.rival: lambda: confirm(manager, world.url("auction:unseat", seat_id=world.seats["B"].id)),
    }
    for person, act in acts.items():
        with open_socket(server, world, person) as socket:
            act()
            with pytest.raises(ConnectionClosed):
                while True:
                    hear(socket)


def test_an_official_without_a_second_factor_has_no_socket(server, world):
    with open_socket(server, world, world.commission) as socket:
        world.commission.authenticator_set.all().delete()
        with pytest.raises(ConnectionClosed):
            while True:
                hear(socket)
    with pytest.raises(InvalidStatus), open_socket(server, world, world.commission):
        pass


def test_a_nul_in_the_session_cookie_is_no_session(client, db):
    page = client.get(reverse("accounts:account"), headers={"Cookie": 'sessionid="abcdefgh\\000ijklmnop"'})
    assert page.status_code == 302 and page.url.startswith(reverse("account_login"))


def _store(person, **changes):
    row = person.sessions.get()
    row.session_data = SessionStore().encode(SessionStore().decode(row.session_data) | changes)
    row.save()


SPOILED = {
    "expired": lambda person: person.sessions.update(expire_date=timezone.now()),
    "deactivated": lambda person: User.objects.filter(pk=person.pk).update(is_active=False),
    "new password": lambda person: User.objects.filter(pk=person.pk).update(password="another"),
    "retired backend": lambda person: _store(person, **{auth.BACKEND_SESSION_KEY: "gone.Backend"}),
    "no hash": lambda person: _store(person, **{auth.HASH_SESSION_KEY: ""}),
    "names somebody else": lambda person: _store(person, **{auth.SESSION_KEY: str(uuid.uuid4())}),
    "damaged": lambda person: person.sessions.update(session_data="damaged"),
}


@pytest.mark.parametrize("spoil", SPOILED.values(), ids=SPOILED)
def test_a_page_a_refresh_and_a_post_all_refuse_a_spoiled_session(world, travel, spoil):
    Live(world, travel)
    browser, floor = signed_in(world.bidder), world.url("portal:floor")
    assert browser.get(floor, headers={"X-Downtick-Refresh": "1"}).json()["regions"]
    spoil(world.bidder)
    for reply in (browser.get(floor, headers={"X-Downtick-Refresh": "1"}), browser.post(floor), browser.get(floor)):
        assert reply.url.startswith(reverse("account_login"))
