"""Preparing a demo, and then serving it or playing it out."""

import json
import secrets
from datetime import timedelta

from django.conf import settings
from django.core.management import call_command
from django.db import transaction

from auction import rulebook
from auction.models import Auction
from backbone import ticker
from backbone.errors import DomainError
from bidding import export
from downtick.commands.serve import server
from downtick.demo import cast, players, stage, views
from downtick.demo.script import Script

USUAL_RULEBOOK = "firstenergy-2008"


def prepare(name: str | None, product_count: int | None, seed: int | None, *, attended: bool) -> Script:
    """Build the demo, or find the one that the data folder already holds."""
    settings.JOB_SENDER = None  # Until the server runs, jobs wait to be run by hand.
    call_command("migrate", verbosity=0)
    script = Script.load()
    if script and (auction := Auction.objects.filter(pk=script.auction_id).first()):
        stored = {"rulebook": script.rulebook, "products": auction.products.count(), "seed": script.seed}
        for option, asked in zip(stored, (name, product_count, seed), strict=True):
            if asked not in (None, stored[option]):
                raise DomainError(f"This folder holds a demo with --{option} {stored[option]}. Use another --data.")
        return script
    with transaction.atomic():
        return _build(
            name or USUAL_RULEBOOK, product_count, secrets.randbelow(10**6) if seed is None else seed, attended
        )


def serve(script: Script, host: str, port: int) -> None:
    settings.JOB_SENDER = "backbone.jobs.send_to_thread"
    settings.ALLOWED_HOSTS.append(".localhost")  # A name for each role gives each its own session.
    ticker.every(1)(players.keep_moving)
    auction = Auction.objects.get(pk=script.auction_id)
    print(f"\n{auction.name}\n\n  Start here  {settings.SITE_URL}/demo/\n")
    for seat in views.seats_for(auction):
        print(f"  {seat.label:<16}{settings.SITE_URL}/demo/as/{seat.key}/")
    print(f"\nStop with Ctrl-C. To carry on later, add --data {settings.DATA_DIR}", flush=True)
    server(host, port).run()


def play_unattended(script: Script) -> None:
    auction = Auction.objects.get(pk=script.auction_id)
    if auction.status == Auction.Status.SETUP:
        players.start(auction, script)
    players.play_to_close(auction, script.cost_seed)
    for filename, content in {"scenario.json": export.scenario(auction), "result.json": export.result(auction)}.items():
        (settings.DATA_DIR / filename).write_text(json.dumps(content, indent=1) + "\n")
    print(f"{auction.name} has closed (seed {script.seed}). Its files are in {settings.DATA_DIR}")


def _build(name: str, product_count: int | None, seed: int, attended: bool) -> Script:
    cast.create()
    text = rulebook.builtin_text(name)
    auction = stage.create_auction(
        f"Demo auction ({name})",
        stage.with_short_rounds(text) if attended else text,
        starts_in=timedelta(hours=1),
        product_count=product_count,
    )
    stage.publish(auction)
    stage.seat_everyone(auction)
    stage.announce_prices(auction)
    script = Script(name, seed, str(auction.id), stage.choose_cost_seed(auction, seed))
    script.save()
    return script
