import re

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
    page.get_by_role("button", name="Send it now").click()
    expect(page.get_by_role("button", name="Send privately")).to_be_visible()
    assert world.auction.messages.get(author=world.bidder).body == TYPED


def send_stale(world, sender, origin="http://testserver", **more):
    """The bidder opens its messages, and `sender` is signed in by the time that the form is sent."""
    url = world.url("auction:messages")
    form_id = re.findall(r'name="form_id" value="(.+?)"', signed_in(world.bidder).get(url).text)[-1]
    client = signed_in(sender)
    client.handler.enforce_csrf_checks = True
    values = {"body": "What was typed", "form_id": form_id, **more}
    reply = client.post(url, values, headers={"Origin": origin} if origin else {})
    assert (reply.status_code, "Nothing was saved" in reply.text) == (403, True)
    assert ("What was typed" in reply.text) == ("Send it now" in reply.text)
    return reply.text


def test_only_its_opener_is_offered_a_form_again(world):
    assert "What was typed" in send_stale(world, world.bidder)
    for other in (world.manager, world.rival, None):
        assert "What was typed" not in send_stale(world, other)


@pytest.mark.parametrize("how", [{"origin": "https://elsewhere.example"}, {"origin": None}, {"oldpassword": "secret"}])
def test_neither_another_sites_values_nor_a_password_come_back(world, how):
    assert "What was typed" not in send_stale(world, world.bidder, **how)


def test_only_a_file_is_asked_for_again(world):
    page = send_stale(world, world.bidder, paper=SimpleUploadedFile("<b>.pdf", b"%PDF"))
    assert "What was typed" in page and "Choose &lt;b&gt;.pdf again" in page and "multipart/form-data" in page
