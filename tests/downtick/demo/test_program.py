import pytest
from dateutil.relativedelta import relativedelta

from auction import rulebook
from auction.library.selectors import latest_versions
from auction.library.services import remove_rulebook
from auction.program_access import Sight
from backbone import clock
from downtick.demo import cast, program, stage
from programs.selectors.plan import gaps, months
from programs.services.next_auction import create_next
from reporting import ladder


@pytest.mark.parametrize("name", ["firstenergy", "firstenergy-2008"])
def test_the_demos_history_and_plan_fit_around_its_auction(db, name):
    cast.create()
    series = program.start()
    month = clock.now().date().replace(day=1)
    delivery = (month + relativedelta(months=2), month + relativedelta(months=13, days=-1))
    stage.ready_auction("Past", rulebook.builtin_text("aep-ohio"), (), delivery=delivery, program=series)
    stage.ready_auction("Demo", rulebook.builtin_text(name), (), program=series)
    program.fill_ladder(series)
    sight = Sight(series, cast.person("manager"))
    spans = months(ladder.rungs(sight), sight.today)
    assert len({rung.auction_on for rung in ladder.past_results(sight)}) >= 2
    assert gaps(spans, sight.today) and not any(span.is_over for span in spans)
    assert [span.open for span in spans if span.start <= sight.today <= span.end] == [0]
    line = ladder.still_planned(sight)[0]
    following = create_next(
        actor=cast.actor("manager"),
        sight=sight,
        name="Next",
        auction_on=line.auction_on,
        rulebook_text=rulebook.builtin_text(name),
        signed_name="Demo Manager",
        planned=[line],
    )
    assert following.products.get().target == line.tranches


def test_the_demos_library_takes_every_rulebook(db):
    cast.create()
    series = program.start()
    for name in rulebook.builtin_names():
        program.fill_library(series, rulebook.builtin(name))
        stored = latest_versions(series).get()
        assert stored.rules.format == rulebook.builtin(name).format
        remove_rulebook(actor=cast.actor("manager"), book=stored.book)
