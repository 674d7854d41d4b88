from contracts.models import Agreement, Demand, Statement
from downtick.demo.contracts import run_contracts
from tests.contracts.support import at


def test_the_demo_leaves_signed_agreements_a_call_and_statements_some_of_them_paid(make_deal, travel):
    deal = make_deal().close().decide()
    travel(to=at(2031, 10, 2, 9))
    traders = {seat.company_id: deal.trader(code) for code, seat in deal.world.seats.items()}
    run_contracts(deal.auction, utility=deal.utility, traders=traders)
    assert {each.status for each in Agreement.objects.all()} == {"signed"}
    assert [each.agreement.seat.code for each in Demand.objects.filter(kind="call", state="open")] == ["A"]
    assert [bool(each.balance.value) for each in Statement.objects.all()] == [False] * 9 + [True] * 3
