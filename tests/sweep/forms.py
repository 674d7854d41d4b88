"""Filling in a page's form as a person would: what it shows stays, and what it requires gets a plain value."""

from datetime import timedelta
from html.parser import HTMLParser
from urllib.parse import urlsplit

from backbone import clock

PDF = ("paper.pdf", b"%PDF-1.4\n%%EOF\n")
TOKENS = ("csrfmiddlewaretoken", "form_id")  # With the id, a second poster would only be told of the first.


class PostForms(HTMLParser):
    """`forms` holds the path and the values of each form that posts. Its first button is pressed, or one of danger."""

    def __init__(self, response):
        super().__init__()
        self.path, self.forms, self.values, self.open = response.request["PATH_INFO"], [], None, None
        page = response.text if "html" in response.headers.get("Content-Type", "") and not response.streaming else ""
        self.feed(
            page[max(0, page.find("<form", page.find("<main"))) :] if "<form" in page.partition("<main")[2] else ""
        )

    def to(self, path):
        return next((values for action, values in self.forms if action == path), None)

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        name, kind = found.get("name"), found.get("type")
        if tag == "form" and found.get("method", "").lower() == "post":
            self.values, self.pressed = {}, False
            self.forms.append((urlsplit(found.get("action", "")).path or self.path, self.values))
        elif self.values is None or name in TOKENS or "disabled" in found:
            return
        elif tag == "button":
            if name and (not self.pressed or found.get("class") == "danger"):
                self.values[name] = found.get("value", "")
            self.pressed = True
        elif tag in ("textarea", "select"):
            self.open, self.values[name] = name, _plain_value(found) if tag == "textarea" else ""
        elif tag == "option" and ("selected" in found or not self.values[self.open]):
            self.values[self.open] = found["value"]
        elif kind in ("radio", "checkbox"):
            is_asked_for = kind == "radio" or "required" in found or name == "confirmed"
            if "checked" in found or (is_asked_for and name not in self.values):
                earlier = self.values.get(name, []) if kind == "checkbox" else []
                self.values[name] = [*earlier, found.get("value", "on")]
        elif tag == "input" and name in self.values and kind == "hidden":
            earlier = self.values[name]
            self.values[name] = [*(earlier if isinstance(earlier, list) else [earlier]), found.get("value", "")]
        elif tag == "input" and name:
            self.values[name] = found.get("value") or _plain_value(found)

    def handle_data(self, data):
        if self.open and self.lasttag == "textarea" and data.strip():
            self.values[self.open] = data.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag in ("textarea", "select"):
            self.open = None
        elif tag == "form":
            self.values = None


def _plain_value(field):
    if "required" not in field:
        return ""
    if field.get("inputmode") in ("numeric", "decimal"):
        return "1"
    if field.get("type") == "datetime-local":
        return f"{clock.now() + timedelta(days=30):%Y-%m-%d} 10:00"
    by_type = {"email": "sweep@example.com", "file": PDF, "number": "1"}
    if field.get("type") == "date":
        return f"{clock.now() - timedelta(hours=12):%Y-%m-%d}"
    return by_type.get(field.get("type"), "For the sweep")
