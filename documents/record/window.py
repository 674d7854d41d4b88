"""A capacity auction's acts: only those made in time, by the seller they name, may reach its scenarios."""

from collections.abc import Iterator, Mapping

from clearing.fields import Field
from documents.record.capacity import scenarios_from
from documents.record.container import ENTRIES, RULEBOOK, SEED, file_of, require_files
from documents.record.entries import COMPANY_KINDS, Chains, Entry, moment
from documents.record.outcome import Files, committed_seed, replayed
from documents.record.problems import Json, reading, require, require_same


def check_capacity(files: Files, chains: Chains, opened: Entry, closed: Entry | None) -> Iterator[str]:
    check_acts(chains, opened)
    if offers := len(list(chains.of_kind("offer-confirmed"))):
        yield f"Every confirmed offer was in time (offers: {offers:,})."
    if closed:
        scenarios = scenarios_from(entry.content for chain in chains.values() for entry in chain)
        names = {
            year: [file_of(kind, year, several=len(scenarios) > 1) for kind in ("scenario", "result")]
            for year in scenarios
        }
        yearly = {name for pair in names.values() for name in pair}
        require_files(set(files), {ENTRIES, RULEBOOK, SEED, *yearly}, "a closed auction")
        committed_seed(files, opened, list(scenarios))
        yield f"The seed matches the commitment {opened.body['commitment']}."
        results = {year: replayed(files, scenario, *names[year]) for year, scenario in scenarios.items()}
        check_results(chains, results, closed)
        yield f"Each year's scenario follows from the recorded offers, costs and rulings (years: {len(results)})."
        yield "Replaying each gives its result and the recorded awards."


def offer_slot(body: Json) -> object:
    return body["product"], body["lots"][0]["resource"] if body["revises"] else None


def check_acts(chains: Chains, opened: Entry) -> None:
    closed, clearing = chains.single("window-closed"), chains.single("clearing-started")
    with reading(opened):
        sellers = {seat["chain"]: seat["id"] for seat in opened.body["seats"]}
        for terms in Field(opened.body)["products"].entries():
            for key in ("requirement", "net_cone", "relevant_factor", "cap_factor"):
                terms[key].decimal(6)
    rulings: dict[tuple[str, str], Entry] = {}
    for entry in chains.of_kind("seated", "affiliates-set", *COMPANY_KINDS):
        with reading(entry):
            if entry.kind == "seated":  # A seller may be seated while the window is open.
                sellers[entry.chain] = entry.body["bidder"]
                continue
            require(not clearing or entry.is_within(clearing), f"{entry} was written after the clearing started")
            if "bidder" in entry.body:
                require(sellers.get(entry.chain) == entry.body["bidder"], f"{entry} is not in its seller's chain")
            _check_figures(entry)
            if entry.kind == "offer-ruled":
                rulings[entry.chain, entry.body["finding"]] = entry
            elif entry.kind == "offer-confirmed" and entry.body["revises"]:
                _check_revision(entry, rulings.get((entry.chain, entry.body["revises"])))
            elif entry.kind == "offer-confirmed":
                _check_offer(entry, opened, closed)


def check_results(chains: Chains, results: Mapping[str, Json], closed: Entry) -> None:
    """Hold what was recorded at the time against each year's replay."""
    require(chains.single("window-closed") and chains.single("clearing-started"), "the window was never cleared")
    cleared = list(chains.of_kind("year-cleared"))
    require(len(cleared) == len(results), "the record does not clear each delivery year once")
    by_year = {entry.body["product"]: entry.body["result"] for entry in cleared}
    require_same(by_year, dict(results), "a year's recorded result is not what the offers give")
    recorded = {
        "awards": {f"{award['product']} {award['offer']}": award for award in closed.body["awards"]},
        "unfilled": closed.body["unfilled"],
    }
    awards = {
        f"{product} {award['offer']}": {
            "product": product,
            "bidder": award["offer"].partition("/")[0],  # A result's `seller` stands for all its affiliates.
            "price": result["price"],
            "mw": award["mw"],
            "offer": award["offer"],
        }
        for product, result in results.items()
        for award in result["awards"]
    }
    expected = {"awards": awards, "unfilled": {product: result["unfilled"] for product, result in results.items()}}
    require_same(recorded, expected, "the recorded awards are not what the offers give")
    require(len(closed.body["awards"]) == len(awards), "an award is recorded twice")


def _check_offer(offer: Entry, opened: Entry, closed: Entry | None) -> None:
    name = f"offer {offer.body['confirmation']} of {offer.body['bidder']}"
    years = [product["id"] for product in opened.body["products"]]
    require(offer.body["product"] in years, f"{name} is for a year that the auction does not have")
    require(not offer.is_within(opened), f"{name} was written before the window opened")
    if closed:
        require(offer.is_within(closed), f"{name} was written after the window closed")
        require(offer.millisecond <= moment(closed.body["closed_at"]), f"{name} is stamped after the window closed")


def _check_revision(offer: Entry, ruling: Entry | None) -> None:
    name = f"revision {offer.body['confirmation']} of {offer.body['bidder']}"
    asked: Json = ruling.body if ruling else {"outcome": None}
    require(asked["outcome"] == "revise", f"{name} answers no ruling that calls for one")
    subject = [offer.body["product"], *(lot["resource"] for lot in offer.body["lots"])]
    require(subject == [asked["product"], asked["resource"]], f"{name} is not for the offer that was ruled on")
    require(offer.millisecond <= moment(asked["until"]), f"{name} is stamped after the time to revise ended")


def _check_figures(entry: Entry) -> None:
    """Before any arithmetic: "1e999999999" is a Decimal too, and a gigabyte once written out."""
    body = Field(entry.body)
    lots = body["lots"].entries() if entry.kind == "offer-confirmed" else []
    for holder in [body, *(block for lot in lots for block in lot["blocks"].entries())]:
        for key in ("mw", "price", "cost"):
            if figure := holder.optional(key):
                figure.decimal(2)
