import io

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse

from accounts.models import User
from backbone.models import Job
from tests.support.people import is_signed_in, link_mailed_to, mail_to, sign_in
from tests.support.world import PASSWORD, make_supplier, signed_in

NEW = {"password1": "another long password", "password2": "another long password"}


def sign_up(client, email, **extra):
    data = {"name": " Dana \n Test ", "email": email, "password1": PASSWORD, "password2": PASSWORD}
    return client.post(reverse("account_signup"), data, **extra)


def test_a_supplier_signs_up_confirms_and_adds_its_company(client, settings):
    sign_up(client, "Dana@Example.com", HTTP_HOST="localhost:6666")
    assert Job.objects.filter(name="mail").count() == 1
    assert not is_signed_in(sign_in("dana@example.com"))
    assert settings.SITE_URL + "/accounts/confirm-email/" in mail_to("dana@example.com")[0].body

    client.post(link_mailed_to("dana@example.com"))
    assert "Add your company" in client.get(reverse("auction:home")).text
    client.post(reverse("accounts:company"), {"name": "Dogwood Power"})
    client.post(reverse("accounts:company"), {"name": "A second click"})
    person = User.objects.get()
    assert (person.name, person.company.name) == ("Dana Test", "Dogwood Power")


def test_sign_up_and_reset_answer_alike_for_known_and_unknown_addresses():
    known = make_supplier("Acorn Power").email
    assert sign_up(Client(), known).url == sign_up(Client(), "new@example.com").url
    reset = reverse("account_reset_password")
    assert Client().post(reset, {"email": known}).url == Client().post(reset, {"email": "nobody@example.com"}).url
    assert User.objects.filter(email=known).count() == 1


def test_a_reset_ends_the_sessions_of_the_old_password(client):
    person = make_supplier("Acorn Power")
    signed_in(person)
    client.post(reverse("account_reset_password"), {"email": person.email})
    client.post(client.get(link_mailed_to(person.email)).url, NEW)
    assert not person.sessions.exists()
    assert is_signed_in(sign_in(person.email, NEW["password1"]))


def test_the_first_manager_is_made_by_one_command(client):
    printed = io.StringIO()
    call_command("create_manager", "Boss@example.com", name="First Manager", stdout=printed)
    link = printed.getvalue().split()[-1]
    client.post(client.get(link).url, NEW)
    manager = User.objects.get(email="boss@example.com")
    assert manager.may_create_auctions and manager.check_password(NEW["password1"])
    assert Client().get(link).context["token_fail"]
    assert sign_in(manager.email, NEW["password1"]).get(reverse("auction:home")).url == reverse("mfa_index")


def test_the_command_refuses_a_supplier_and_a_bad_address():
    with pytest.raises(CommandError, match="works for a supplier"):
        call_command("create_manager", make_supplier("Acorn Power").email, name="Trader")
    with pytest.raises(CommandError, match="valid email"):
        call_command("create_manager", "nobody", name="Nobody")


def test_of_two_sign_ups_the_confirming_browsers_own_password_counts(client):
    sign_up(Client(), "dana@example.com")
    client.post(reverse("account_signup"), {"name": "The Real Dana", "email": "Dana@example.com", **NEW})
    assert not is_signed_in(sign_in("dana@example.com", NEW["password1"]))
    client.post(link_mailed_to("dana@example.com"))
    assert not is_signed_in(sign_in("dana@example.com", PASSWORD))
    assert is_signed_in(sign_in("dana@example.com", NEW["password1"]))
    assert User.objects.get().name == "The Real Dana"


@pytest.mark.parametrize("same_browser", [False, True])
def test_a_later_sign_up_counts_only_in_the_browser_that_confirms(client, same_browser):
    sign_up(client, "dana@example.com")
    later = client if same_browser else Client()
    later.post(reverse("account_signup"), {"name": "Dana", "email": "dana@example.com", **NEW})
    client.post(link_mailed_to("dana@example.com"))
    person = User.objects.get()
    assert (person.check_password(PASSWORD), person.check_password(NEW["password1"])) == (
        not same_browser,
        same_browser,
    )


def test_confirming_a_strangers_sign_up_asks_for_a_password_and_a_used_link_says_so(client):
    sign_up(Client(), "dana@example.com")
    link = link_mailed_to("dana@example.com")
    choose = client.post(link).url
    assert not is_signed_in(sign_in("dana@example.com", PASSWORD))
    assert "Sign in with it" in client.post(client.get(choose).url, NEW, follow=True).text
    assert is_signed_in(sign_in("dana@example.com", NEW["password1"]))
    for used in (link, choose):
        assert "<h1>This link no longer works</h1>" in Client().get(used).text


def test_signing_up_with_a_confirmed_address_changes_nothing(client):
    person = make_supplier("Acorn Power")
    client.post(reverse("account_signup"), {"name": "Somebody", "email": person.email, **NEW})
    assert "confirm-email" not in mail_to(person.email)[0].body
    assert is_signed_in(sign_in(person.email))
