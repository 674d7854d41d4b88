"""Preparing a demo, and then serving it or playing it out."""

import json
import secrets
from dataclasses import replace

from django.conf import settings
from django.core.management import call_command
from django.db import transaction

from auction import rulebook
from auction.models import Auction
from backbone import ticker
from backbone.errors import DomainError
from downtick.commands.serve import server
from downtick.demo import backdrop, cast, players, program, public, stage, views
from downtick.demo.script import Script
from reporting.commission.evidence.archive import build_record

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
    ticker.add(players.keep_moving, seconds=1)
    ticker.add(players.stay_connected, seconds=20)
    auction = Auction.objects.get(pk=script.auction_id)
    print(f"\n{auction.name}\n\n  Start here  {settings.SITE_URL}/demo/\n")
    for seat in views.seats_for(auction):
        print(f"  {seat.label:<16}{settings.SITE_URL}/demo/as/{seat.key}/")
    print(f"\nStop with Ctrl-C. To carry on later, add --data {settings.DATA_DIR}", flush=True)
    server(host, port).run()


def play_unattended(script: Script) -> None:
    auction = Auction.objects.get(pk=script.auction_id)
    players.finish(auction, replace(script, autopilot=True))
    record = build_record(auction, actor=cast.actor("manager"))
    (settings.DATA_DIR / "record.zip").write_bytes(record)
    # The record holds every scenario, and these files the first.
    first, *_ = auction.procedure.replays(auction).values()
    for kind, content in first._asdict().items():
        (settings.DATA_DIR / f"{kind}.json").write_text(json.dumps(content, indent=1) + "\n")
    print(f"{auction.name} has closed (seed {script.seed}). Its files are in {settings.DATA_DIR}")


def _build(name: str, product_count: int | None, seed: int, attended: bool) -> Script:
    cast.create()
    rules = rulebook.builtin(name)
    performer = players.performer_for(rules.format)
    if product_count is None and not attended:
        product_count = performer.unattended_products
    if product_count is not None and not 1 <= product_count <= len(rules.products):
        raise DomainError(f"--products is from 1 to {len(rules.products)} under {name}.")
    series = program.start() if attended else None
    if attended:
        print("Setting the stage: applications, a finished auction and its contracts.", flush=True)
        backdrop.finished_auction(seed, series)
        backdrop.coming_auction()
        backdrop.sealed_auctions(seed, but=name)
    text = performer.attended_rulebook(rules.text) if attended else rules.text
    auction = stage.ready_auction(
        f"Demo auction ({name})", text, cast.SUPPLIERS, product_count=product_count, program=series
    )
    if attended and auction.commodity.is_energy:
        public.publish_load(auction, manager=cast.actor("manager"))
    if series:
        program.fill_ladder(series)
        program.fill_library(series, rules)
    script = Script(name, seed, str(auction.id), performer.prepare(auction, seed))
    script.save()
    return script
