"""Made-up content for a demo auction's public site."""

import math
import random
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from accounts.actors import Actor
from auction.models import Auction
from backbone import clock
from documents import pdf
from documents.peak_hours import HOUR, is_peak_day
from reporting.public.models import Dataset
from reporting.public.services import data_room, postings, questions

ANSWERS = [
    (
        "Must we hold generation of our own to take part?",
        "No. A supplier may buy what it delivers, provided that it meets the credit requirements.",
    ),
    (
        "Does the load in the data room tell us what we will have to serve?",
        "No. It shows a past year. Load changes with the weather and as customers choose other suppliers.",
    ),
]


def fill_site(auction: Auction, *, manager: Actor) -> None:
    today = clock.now().astimezone(auction.zone).date()
    start = auction.starts_at.astimezone(auction.zone).date() if auction.starts_at else today
    postings.set_date(
        actor=manager,
        auction=auction,
        title="Information session for suppliers",
        when=datetime.combine(start - timedelta(weeks=6), time(10), auction.zone),
        details="Held online. Its questions and answers are posted on this site.",
    )
    postings.set_date(actor=manager, auction=auction, title="Rehearsal for bidders", when=start - timedelta(weeks=1))
    postings.publish_document(
        actor=manager,
        auction=auction,
        title="Notice of the auction",
        filename="notice.pdf",
        content=_notice(auction),
        note="What is bought, and for when.",
    )
    postings.announce(
        actor=manager,
        auction=auction,
        title="The auction is announced",
        body="The calendar, the notice and a year of hourly load are now on this site. All of it is made up.",
    )
    for question, answer in ANSWERS:
        inquiry = questions.ask(actor=Actor(None, address=str(auction.id), via="demo"), auction=auction, text=question)
        questions.publish_answer(actor=manager, auction=auction, inquiry=inquiry, question=question, answer=answer)
    publish_load(auction, manager=manager)


def publish_load(auction: Auction, *, manager: Actor) -> None:
    """From it a bidder's form tells what a bid is worth."""
    year = clock.now().astimezone(auction.zone).year - 1
    dataset = data_room.upload_table(
        actor=manager,
        auction=auction,
        title=f"Hourly load, {year}",
        kind=Dataset.Kind.AUCTION_LOAD,
        content=made_up_load(year, auction.zone),
        description="Made up for this demo.",
    )
    data_room.publish_table(actor=manager, dataset=dataset)


def made_up_load(year: int, zone: ZoneInfo) -> bytes:
    """A CSV file with a summer and a winter peak, spells of weather, and quieter nights and weekends."""
    chance, weather = random.Random(year), 0.0
    start, end = (datetime(each, 1, 1, tzinfo=zone).astimezone(UTC) for each in (year, year + 1))
    lines = ["Date,Hour ending,MW"]
    while start < end:
        local = start.astimezone(zone)
        weather = 0.99 * weather + chance.gauss(0, 0.008)
        turn = 2 * math.pi * (local.timetuple().tm_yday - 200) / 365
        season = 1 + 0.13 * math.cos(2 * turn) + 0.04 * math.cos(turn)
        daytime = 1 + 0.16 * math.cos(2 * math.pi * (local.hour - 15) / 24)
        mw = 4000 * season * daytime * (1 + weather) * (1 if is_peak_day(local.date()) else 0.9)
        lines.append(f"{local.date()},{local.hour + 1},{mw:.1f}")
        start += HOUR
    return "\n".join(lines).encode()


def _notice(auction: Auction) -> bytes:
    rows = [(product.name, product.delivery_start, product.delivery_end) for product in auction.products.all()]
    blocks: list[pdf.Block] = [
        pdf.Paragraph("Suppliers are invited to apply. This is a demo: nothing in it is binding."),
        pdf.Table(["Product", "Delivery begins", "Delivery ends"], rows),
    ]
    return pdf.render("Notice of the auction", blocks, subtitle=auction.name)
