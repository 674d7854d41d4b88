"""An open page without a browser: it holds its live regions, and refreshes them as static/js/ does."""

import html
import re

from auction.regions import FORM_TOKEN, regions_in
from benchmarks.live.pages import with_newest
from tests.support.world import signed_in


class OpenPage:
    def __init__(self, user, path):
        self.client, self.path = signed_in(user), path
        text = self.client.get(path).text
        self.source = html.unescape(re.search(r'data-source="([^"]*)"', text)[1])
        self.digests = dict(pair.split("=") for pair in re.search(r'data-digests="([^"]*)"', text)[1].split())
        self.regions = {region.id: region.html for region in regions_in(text)}

    @property
    def shown(self):
        return {name: "".join(FORM_TOKEN.sub("", text).split()) for name, text in self.regions.items()}

    def refresh(self):
        """Returns the ids of the regions that were sent."""
        held = " ".join(f"{name}={digest}" for name, digest in self.digests.items())
        reply = self.client.get(self.source, headers={"X-Downtick-Refresh": "1", "X-Downtick-Regions": held})
        self.sent = reply.json()["regions"]
        for name, region in self.sent.items():
            text = with_newest(self.regions[name], region["html"]) if region["partial"] else region["html"]
            self.digests[name], self.regions[name] = region["digest"], text
        return set(self.sent)
