from django.test import Client

from accounts.actors import Actor
from bidding.api import tokens


class Program:
    """Calls the API with a token of its own."""

    def __init__(self, world, user=None):
        self.world = world
        self.secret = tokens.issue(actor=Actor(user or world.bidder), name="A program")
        self.client = Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {self.secret}"})

    def get(self, name="state"):
        return self.client.get(self.world.url(f"api:{name}"))

    def post(self, name, body):
        return self.client.post(self.world.url(f"api:{name}"), body, content_type="application/json")

    def review(self, **offer):
        return self.post("review", {"round_id": self.get().json()["round"]["id"], **offer})

    def confirm(self, review):
        return self.post("confirm", {"review": review.json()["review"]})
