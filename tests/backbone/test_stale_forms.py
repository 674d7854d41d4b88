import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from playwright.sync_api import expect

from tests.support.accessibility import assert_accessible
from tests.support.world import signed_in

TYPED = 'Is "round 1" <b>on time</b>?\nThank you'


@pytest.mark.browser
def test_a_form_from_before_a_new_sign_in_is_kept_and_sent_once_confirmed(server, visit, world):
    page = visit(server, world.bidder, world.url("auction:messages"))
    page.locator("textarea").fill(TYPED)
    page.context.add_cookies([{"name": "csrftoken", "value": "n" * 32, "url": server}])  # As signing in does.
    page.get_by_role("button", name="Send privately").click()
    expect(page.get_by_role("heading", name="Nothing was saved")).to_be_visible()
    assert not world.auction.messages.filter(author=world.bidder)
    assert_accessible(page, "stale-form")
    page.get_by_role("button", name=f"Send it as {world.bidder}").click()
    expect(page.get_by_role("button", name="Send privately")).to_be_visible()
    assert world.auction.messages.get(author=world.bidder).body == TYPED


@pytest.mark.parametrize(
    ("origin", "path", "more", "is_offered"),
    [
        ("http://testserver", None, {}, True),
        ("https://elsewhere.example", None, {}, False),
        ("null", None, {}, False),
        (None, None, {}, False),
        ("http://testserver", "/accounts/password/change/", {}, False),
        ("http://testserver", None, {"file": SimpleUploadedFile("paper.pdf", b"%PDF")}, False),
    ],
)
def test_only_our_own_pages_values_are_offered_again_and_never_a_password(world, origin, path, more, is_offered):
    client = signed_in(world.bidder)
    client.handler.enforce_csrf_checks = True
    headers = {"Origin": origin} if origin else {}
    reply = client.post(path or world.url("auction:messages"), {"body": "What was typed", **more}, headers=headers)
    assert (reply.status_code, "Nothing was saved" in reply.text) == (403, True)
    assert ("What was typed" in reply.text, "Send it as" in reply.text) == (is_offered, is_offered)
