import pytest

from auction import rulebook
from auction.program_access import Sight
from downtick.demo import cast, program, stage
from programs.selectors.plan import gaps, months
from reporting import ladder


@pytest.mark.parametrize("name", ["firstenergy", "firstenergy-2008"])
def test_the_demos_history_and_plan_fit_around_its_auction(db, name):
    cast.create()
    series = program.start()
    stage.ready_auction("Demo", rulebook.builtin_text(name), (), program=series)
    program.fill_ladder(series)
    sight = Sight(series, cast.person("manager"))
    spans = months(ladder.rungs(sight), sight.today)
    assert len({rung.auction_on for rung in ladder.past_results(sight)}) >= 2
    assert gaps(spans, sight.today) and not any(span.is_over for span in spans)
