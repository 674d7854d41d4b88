from benchmarks.verifier import record_of, scenario_of
from tests.support.verifiers import verify


def test_both_verifiers_accept_its_record_in_full():
    verdict = verify(record_of(scenario_of(bidders=4, rounds=3)))

    assert verdict.caveat == "" and "(bids: 12; rounds: 3;" in " ".join(verdict.findings)
