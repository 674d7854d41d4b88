"""Using the console as a browser without scripts would."""

import html
import re
from html.parser import HTMLParser

from tests.support.world import signed_in


class Fields(HTMLParser):
    """The values that the forms in a page's main part would send."""

    def __init__(self, response):
        super().__init__()
        self.values, self.textarea = {}, None
        self.feed(response.content.decode().partition("<main")[2])

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        if tag == "input" and (found["type"] not in ("radio", "checkbox") or "checked" in found):
            self.values[found["name"]] = found.get("value") or ""
        self.textarea = found["name"] if tag == "textarea" else None

    def handle_data(self, data):
        if self.textarea:
            self.values[self.textarea], self.textarea = data.strip(), None


def text(response):
    assert response.status_code == 200
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.content.decode())).split())


class Desk:
    def __init__(self, world, user=None):
        self.world, self.client = world, signed_in(user or world.manager)

    def get(self, route="console:console", query=None, **arguments):
        return self.client.get(self.world.url(route, **arguments), query)

    def submit(self, page, step, typed=None):
        return self.client.post(page.request["PATH_INFO"], {**Fields(page).values, **(typed or {}), "step": step})

    def preview(self, name, typed=None):
        return self.submit(self.get("console:control", name=name), "preview", {"reason": "A reason", **(typed or {})})

    def do(self, name, typed=None):
        """Both steps. The first must change nothing."""
        before = self.world.auction.entries.count()
        shown = self.preview(name, typed)
        assert "If you confirm" in text(shown)
        assert self.world.auction.entries.count() == before
        done = self.submit(shown, "confirm")
        assert done.status_code == 302, text(done)
        self.world.auction.refresh_from_db()
        return text(shown)

    def offered(self):
        return set(re.findall(r"/console/do/([a-z-]+)/", self.get().content.decode()))
