"""Each case is a SIGSTOP of 2 s to 30 s around a deadline, or a bidder who tries to win time."""

import json
import random
import re
import socket
import time
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import timedelta

import httpx
from django.conf import settings

from accounts.actors import Actor
from bidding.api import tokens
from drill import stage
from drill.faults import now, sleep_until
from drill.scene import CODES, Scene, reach
from harness.services import Postgres, Process, Redis, wait_until
from harness.stack import Stack

FLOOD_TOKENS, FLOOD_THREADS = 8, 60


def database(scene: Scene) -> None:
    """Four bid while it is frozen, one bids late, and one never does. With or without extensions, nobody pays."""
    before, after = scene.span()
    auctions, deadline = scene.open("firstenergy", "aep-ohio", lead=before)
    reviews = [scene.reviews(auction) for auction in auctions]
    last_deadline = max(scene.round(auction).ends_at or deadline for auction in auctions)
    reach(deadline, -before)
    with scene.postgres.frozen():
        time.sleep(0.5)
        timely = [
            {code: scene.confirm(ord(code) % 2, auction, code, own) for code in "ABCD"}
            for auction, own in zip(auctions, reviews, strict=True)
        ]
        console = scene.page(1, f"/a/{auctions[0].id}/console/")
        sleep_until(deadline, 0.2)
        late = scene.confirm(0, auctions[0], "E", reviews[0])
        sleep_until(last_deadline, after)
    for auction, confirming in zip(auctions, timely, strict=True):
        scene.expect_counted(auction, confirming)
        scene.expect_verdict(auction, "outage-time-out")
        scene.expect(not scene.round(auction).pause_requests.exists(), "an extension was charged")
    scene.expect(late.result().status == 409, f"a late bid got {late.result().status}")
    if before + after > 8:
        told = console.result()
        scene.expect("cannot reach its database" in told.text and told.seconds < 7, "the console did not say so")
    scene.expect_verified(auctions[0])


def web_and_record(scene: Scene) -> None:
    _web_and_manager(scene, "record/", None, within=10)


def web_and_time_out(scene: Scene) -> None:
    form = {"step": "confirm", "reason": stage.REASON, "expected_minutes": "5"}
    _web_and_manager(scene, "console/do/time-out/", form, within=3)


def _web_and_manager(scene: Scene, path: str, form: dict[str, str] | None, within: float) -> None:
    """One web process freezes inside a confirmation. On the other, the manager needs the lock, and four more bid."""
    before, after = scene.span(least=12, least_before=3)
    (auction,), deadline = scene.open("firstenergy", lead=before)
    reviews = scene.reviews(auction)
    reach(deadline, -before)
    with scene.frozen_in_a_confirmation(auction, reviews) as frozen:
        acting = scene.page(1, f"/a/{auction.id}/{path}", form=form)
        time.sleep(0.1)
        others = {code: scene.confirm(1, auction, code, reviews) for code in "BCDE"}
        sleep_until(deadline, after)
    acted = acting.result()
    scene.expect(acted.status == (302 if form else 200), f"the manager got {acted.status}")
    scene.expect(acted.seconds < within, f"the manager waited {acted.seconds:.0f} s")
    paused_at = scene.round(auction).paused_at
    in_time = {code: each for code, each in others.items() if not paused_at or each.result().sent_at < paused_at}
    scene.expect_counted(auction, {"A": frozen, **in_time})
    scene.expect(all(each.result().seconds < 3 for each in others.values()), "bids queued behind the manager")
    scene.expect_verdict(auction, "time-out-called" if form else "outage-time-out")


def web_and_pages(scene: Scene) -> None:
    """With no manager: pages pile up on the other web process, and a second auction has its deadline."""
    before, after = scene.span(least=20, least_before=3)
    (auction, other), deadline = scene.open("firstenergy", "firstenergy", lead=before)
    reviews, others_reviews = scene.reviews(auction), scene.reviews(other)
    scene.expect_counted(other, {code: scene.confirm(1, other, code, others_reviews) for code in CODES})
    reach(deadline, -before)
    with scene.frozen_in_a_confirmation(auction, reviews) as frozen:
        confirming = {code: scene.confirm(1, auction, code, reviews) for code in "BCDE"}
        sleep_until(deadline, 0.1)
        pages = [scene.page(1, f"/a/{auction.id}/bid/", bidder.session) for bidder in scene.bidders * 5]
        time.sleep(1)
        ready = scene.send(1, "GET", "/ready/")
        scene.expect_verdict(other, "outage-time-out", "round-closed", seconds=6)
        sleep_until(deadline, after)
    scene.expect(ready.result().status == 200 and ready.result().seconds < 3, "/ready/ hung on the sound process")
    scene.expect(all(page.result().status == 200 for page in pages), "a page failed")
    scene.expect_counted(auction, {"A": frozen, **confirming})
    scene.expect_verdict(auction, "outage-time-out")


def machine_vanishes(scene: Scene) -> None:
    """The database hears nothing more from a web process that holds locks. The bidder sends its bid to the other."""
    before, after = scene.span(least=20, least_before=10)
    (auction,), deadline = scene.open("firstenergy", lead=before)
    reviews = scene.reviews(auction)
    reach(deadline, -before)
    with scene.frozen_in_a_confirmation(auction, reviews):
        again = scene.confirm(1, auction, "A", reviews)
        sleep_until(deadline, after)
        scene.expect(again.done(), "the vanished process still held the bidder's lock")
        scene.expect_verdict(auction, "outage-time-out", seconds=8)
        scene.stack.webs[0].kill()
    scene.stack.webs[0].start()
    scene.expect_counted(auction, {"A": again})


def worker(scene: Scene) -> None:
    _no_results(scene, scene.stack.worker, "worker-live")


def redis(scene: Scene) -> None:
    _no_results(scene, scene.redis, "Redis")


def _no_results(scene: Scene, part: Process, named: str) -> None:
    before, after = scene.rng.uniform(1, 5), scene.rng.uniform(11, 25)
    print(f"    from {before:.1f} s before the deadline to {after:.1f} s after", flush=True)
    (auction,), deadline = scene.open("firstenergy", lead=before)
    reviews = scene.reviews(auction)
    reach(deadline, -before)
    with part.frozen():
        scene.expect_counted(auction, {code: scene.confirm(ord(code) % 2, auction, code, reviews) for code in CODES})
        sleep_until(deadline, 7)  # An open console asks every 3 s.
        console = scene.page(0, f"/a/{auction.id}/console/").result().text
        secret = {"Authorization": f"Bearer {settings.METRICS_TOKEN}"}
        metrics = scene.send(1, "GET", "/metrics/", headers=secret).result().text
        sleep_until(deadline, after)
    scene.expect("is stuck" in console and f"Have {named} restarted" in console, "the console did not name the cause")
    overdue = re.search(r"^downtick_overdue_seconds (.*)", metrics, re.MULTILINE)
    scene.expect(overdue and float(overdue[1]) > 4, "the metrics showed nothing overdue")
    scene.expect(f"{auction.id} has been stuck" in scene.stack.ticker.log.read_text(), "the log said nothing")
    scene.expect_verdict(auction, "round-closed")
    wait_until(lambda: scene.round(auction).published_at, "the results")


def bidder_wants_time(scene: Scene) -> None:
    """F floods a web process with all its tokens, and finishes a confirmation only after the deadline."""
    before, after = scene.span(least=12, most=16)
    (auction,), deadline = scene.open("firstenergy", lead=before)
    flooder, reviews, offer = scene.bidders[-1], scene.reviews(auction), scene.offer(auction)
    own = [tokens.issue(actor=Actor(flooder.person), name=f"flood {number}") for number in range(FLOOD_TOKENS)]
    body = json.dumps({"review": reviews["F"]})
    head = (
        f"POST /api/v1/auctions/{auction.id}/confirm/ HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: application/json\r\n"
        f"Authorization: Bearer {flooder.token}\r\nContent-Length: {len(body)}\r\n\r\n"
    )
    statuses: Counter[int] = Counter()
    stop_at = deadline + timedelta(seconds=after)

    def flood(number: int) -> None:
        path, headers = f"/api/v1/auctions/{auction.id}/review/", {"Authorization": f"Bearer {own[number % len(own)]}"}
        # Threads that share a client can close each other's connections. There is no TLS, so load no certificates.
        with httpx.Client(base_url=scene.stack.urls[0], trust_env=False, verify=False, timeout=60) as http:
            while now() < stop_at:
                statuses[http.post(path, headers=headers, json=offer).status_code] += 1

    reach(deadline, -before)
    with socket.create_connection(("127.0.0.1", scene.stack.ports[1]), timeout=60) as unfinished:
        unfinished.sendall((head + body[:-1]).encode())
        flooding = [scene.threads.submit(flood, number) for number in range(FLOOD_THREADS)]
        reach(deadline, -1.4)
        rivals = {code: scene.confirm(0, auction, code, reviews) for code in "ABCDE"}
        sleep_until(deadline, after)
        scene.expect_verdict(auction, "round-closed", seconds=5)
        unfinished.sendall(body[-1:].encode())
        scene.expect(unfinished.recv(12).endswith(b"409"), "a bid that was finished late was not refused")
    for each in flooding:
        each.result()
    print(f"    the flood's answers: {dict(statuses)}", flush=True)
    scene.expect(statuses[429], "the company's rate was not limited")
    scene.expect_counted(auction, rivals)


ALL = (database, web_and_record, web_and_time_out, web_and_pages, machine_vanishes, worker, redis, bidder_wants_time)


def run(
    cases: Sequence[Callable[[Scene], None]],
    stack: Stack,
    postgres: Postgres,
    broker: Redis,
    manager: Actor,
    *,
    seed: int,
) -> list[str]:
    scene, failures = Scene(stack, postgres, broker, manager), []
    with stack:
        for case in cases:
            print(f"  {case.__name__}", flush=True)
            scene.rng, scene.failures = random.Random(f"{seed} {case.__name__}"), []
            try:
                case(scene)
            except TimeoutError as error:
                scene.failures.append(str(error))
            failures += [f"{case.__name__}: {failure}" for failure in scene.failures]
            scene.close()
    return failures
