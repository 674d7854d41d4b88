import subprocess
import sys
from pathlib import Path

from tests.bidding.api.support import Program
from tests.bidding.portal.support import second_round

EXAMPLE = Path(__file__).parents[3] / "examples" / "bid_through_the_api.py"


def test_the_example_client_places_a_bid(server, make_world, travel):
    live = second_round(make_world, travel)
    environment = {"DOWNTICK_TOKEN": Program(live.world).secret}

    def run(*arguments):
        # -S leaves out every installed package.
        command = [sys.executable, "-S", EXAMPLE, server, *arguments]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
        return done.stdout + done.stderr

    auction = run().split()[0]
    assert "Refused (over-eligibility)" in run(auction, "17-month=99", "--confirm")
    bid = [auction, "17-month=15@74.20", "29-month=20", "41-month=20"]
    assert "You give up 5 tranches of eligibility" in run(*bid)
    assert not live.round.bids.exists()
    printed = run(*bid, "--confirm")
    assert f"Confirmed as {live.round.bids.get().confirmation}" in printed
