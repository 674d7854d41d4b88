"""What every format's check of a closed auction shares: the seed, and the replay."""

from collections.abc import Mapping

from clearing.lottery import commitment
from clearing.replay import replay
from documents.record.container import SEED
from documents.record.entries import Entry
from documents.record.problems import Json, RecordError, parse, reading, require, require_same

Files = Mapping[str, bytes]


def committed_seed(files: Files, opened: Entry, products: list[str]) -> str:
    lottery, promised = parse(files[SEED], SEED), opened.body["commitment"]
    with reading(SEED):
        found = commitment(lottery["seed"], [seat["id"] for seat in opened.body["seats"]], products)
        require(
            found == promised == lottery["commitment"], "the seed does not match the commitment made at the opening"
        )
        return str(lottery["seed"])


def replayed(files: Files, scenario: Json, scenario_file: str, result_file: str) -> Json:
    given = parse(files[scenario_file], scenario_file)
    with reading(scenario_file):
        require_same(given, scenario, f"{scenario_file} does not follow from the recorded acts")
        result = replay(given)
    if refusal := result.get("refusal"):
        party = f"the bid of {refusal['bidder']}" if refusal["bidder"] else "the manager's terms"
        raise RecordError(f"a replay refuses {party} in round {refusal['round']}, under the rule {refusal['rule']}")
    require(result["status"] == "closed", "the auction is recorded as closed, but the recorded bids do not close it")
    require_same(parse(files[result_file], result_file), result, f"{result_file} is not what a replay gives")
    return result
