"""Each feature, one click from the landing page: who sees it, and on which of the demo's auctions."""

from collections.abc import Callable
from dataclasses import dataclass

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from auction import formats
from auction.access import viewers_of
from auction.models import Auction
from auction.uploads import services as uploads
from backbone import clock
from bidding.simulation import services as simulation
from bidding.simulation import study
from contracts.models import Demand
from documents.tables.examining import HOURLY_LOAD
from downtick.demo import backdrop, cast, public
from downtick.demo.script import Script
from reporting.public.models import Dataset

SIMULATION_RUNS = 10
Address = Callable[[Auction], str]


@dataclass(frozen=True)
class Stop:
    key: str
    label: str
    person: str  # Empty for a page that needs no sign-in.
    auction: Auction | None  # None in a data folder that an earlier release prepared.
    address: Address


def stops(script: Script) -> dict[str, list[Stop]]:
    """By reader. A feature that the chosen rulebook lacks is shown on another of the demo's auctions."""
    auctions = list(Auction.objects.order_by("-created_at"))
    main = next(each for each in auctions if str(each.id) == script.auction_id)
    named = {each.name: each for each in auctions}
    past, coming = named.get(backdrop.PAST), named.get(backdrop.COMING)
    rfp = main if main.uses(formats.RFP_WINDOWS) else named.get(backdrop.SEALED["ohio-pipp"])
    capacity = main if main.uses(formats.CAPACITY_WINDOW) else named.get(backdrop.SEALED["atsi-frr"])
    program = main if main.program_id else None
    visitor, registered = cast.VISITOR, backdrop.REGISTERED_FOR_COMING
    learner, clocked = (visitor, main) if main.uses(formats.CLOCK) else (registered, coming)
    with_rounds = main if main.uses(formats.CLOCK) else past
    planned = clocked if main.status == Auction.Status.SETUP or main.simulations.exists() else coming
    by_reader = {
        "For suppliers": [
            Stop("application", "An application", visitor, coming, _page("applications:mine")),
            Stop("desk", "The desk: limits, approval and audit pack", visitor, main, _page("authority:desk")),
            Stop("practice", "Practice on the clock, against robots", learner, clocked, _page("rehearsal:index")),
            Stop("proxy", "Proxy bids", registered, coming, _page("proxy:plan")),
            Stop("rfp", "A sealed-bid RFP", visitor, rfp, _page("rfp:home")),
            Stop("capacity", "A capacity auction", visitor, capacity, _page("capacity:home")),
            Stop("history", "A finished auction’s rounds", visitor, past, _page("portal:history")),
            Stop("api", "The API", visitor, main, _site_page("api:reference")),
        ],
        "For the auction manager": [
            Stop("program", "The program’s plan", "manager", program, _program_page("programs:plan")),
            Stop("library", "The rulebook library", "manager", program, _program_page("library:index")),
            Stop("rulebook", "A rulebook in forms", "manager", coming, _page("library:auction-topics")),
            Stop("applications", "Applications in review", "manager", coming, _page("applications:queue")),
            Stop("upload", "The preview of an upload", "manager", coming, _upload_load),
            Stop("simulation", "A simulation", "manager", planned, _simulate),
            Stop("console", "The clock’s console", "manager", with_rounds, _page("console:console")),
        ],
        "For the commission and monitor": [
            Stop("dashboard", "The dashboard", "commission", past, _page("commission:dashboard")),
            Stop("brief", "The brief, the report and the decision", "commission", past, _page("commission:review")),
            Stop("log", "The log", "commission", past, _page("commission:log")),
            Stop(
                "record", "The signed record and the browser verifier", "commission", past, _page("commission:record")
            ),
            Stop("monitor", "Sellers’ costs, for the monitor", "monitor", capacity, _page("capacity:resources")),
        ],
        "For the utility and the public": [
            Stop("contracts", "Contracts", "utility", past, _page("contracts:index")),
            Stop("collateral", "Exposure and collateral", "utility", past, _margin_call),
            Stop("portfolio", "The portfolio", "utility", past, _page("contracts:portfolio")),
            Stop("billing", "Billing", "utility", past, _page("contracts:billing")),
            Stop("ledger", "The ledger", "utility", past, _page("contracts:accounts")),
            Stop("public", "The public site and its data room", "", coming, _page("public:auction")),
            Stop("manual", "The manual", "", main, _site_page("manual:index")),
        ],
    }
    return {reader: [stop for stop in found if stop.auction] for reader, found in by_reader.items()}


def _page(route: str) -> Address:
    return lambda auction: reverse(route, args=[auction.id])


def _program_page(route: str) -> Address:
    return lambda auction: reverse(route, args=[auction.program_id])


def _site_page(route: str) -> Address:
    return lambda auction: reverse(route)


def _margin_call(auction: Auction) -> str:
    called = Demand.objects.filter(agreement__auction=auction, kind=Demand.Kind.CALL).last()
    if called is None:
        return reverse("contracts:index", args=[auction.id])
    return reverse("contracts:collateral", args=[auction.id, called.agreement_id])


def _simulate(auction: Auction) -> str:
    """Run at the first visit, so that the demo starts no later for it."""
    shown = auction.simulations.first() or simulation.start(
        actor=cast.actor("manager"),
        auction=auction,
        assumptions=study.Assumptions(),
        cases=study.cases(),
        runs=SIMULATION_RUNS,
        seed=1,
    )
    return reverse("simulation:result", args=[auction.id, shown.id])


def _upload_load(auction: Auction) -> str:
    """A preview lasts a day, so each visit sends the file anew."""
    year = clock.now().year - 2
    return uploads.begin(
        viewer=next(each for each in viewers_of(cast.person("manager")) if each.auction == auction),
        page=reverse("public:manage-data", args=[auction.id]),
        kind=HOURLY_LOAD,
        file=SimpleUploadedFile(f"load-{year}.csv", public.made_up_load(year, auction.zone)),
        options={"downloads": True},
        details={"title": f"Hourly load, {year}", "kind": Dataset.Kind.AUCTION_LOAD, "description": "Made up."},
    ).url
