import pytest
from playwright.sync_api import expect

from tests.support.world import PASSWORD, make_user

DEVICE = {
    "protocol": "ctap2",
    "transport": "internal",
    "hasResidentKey": True,
    "hasUserVerification": True,
    "isUserVerified": True,
}


def sign_in_with_password(page, person):
    page.get_by_label("Email").fill(person.email)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()


@pytest.mark.browser
def test_an_official_adds_a_passkey_and_signs_in_with_it(server, visit):
    official = make_user("Official", is_official=True)
    official.authenticator_set.all().delete()
    # A passkey belongs to a host name, never to an address.
    page = visit(server.replace("127.0.0.1", "localhost"), None, "/home/")
    devtools = page.context.new_cdp_session(page)
    devtools.send("WebAuthn.enable")
    devtools.send("WebAuthn.addVirtualAuthenticator", {"options": DEVICE})

    sign_in_with_password(page, official)
    expect(page.get_by_text("Your role needs a second factor")).to_be_visible()
    page.get_by_role("link", name="Add", exact=True).click()
    page.get_by_label("Passwordless").check()
    page.get_by_role("button", name="Add", exact=True).click()
    expect(page.get_by_role("heading", name="Recovery Codes")).to_be_visible()

    page.goto("/home/")
    page.get_by_role("button", name="Sign out").click()
    page.goto("/home/")
    sign_in_with_password(page, official)
    page.get_by_role("button", name="Use a security key").click()
    expect(page.get_by_role("heading", name="My auctions")).to_be_visible()

    page.get_by_role("button", name="Sign out").click()
    page.goto("/home/")
    page.get_by_role("button", name="Use a passkey").click()
    expect(page.get_by_role("heading", name="My auctions")).to_be_visible()
