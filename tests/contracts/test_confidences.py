"""What the utility must not learn from the contracts."""

from decimal import Decimal

import pytest

from applications.models import Instrument
from tests.support.world import signed_in


@pytest.mark.parametrize("rules", ["aep-ohio", "firstenergy"])
def test_the_amount_of_a_winners_security_is_withheld_until_it_defaults(make_deal, rules):
    deal = make_deal(rules).close(A=10).decide()
    letter, cash = deal.held("A"), Instrument.objects.get()
    cash.pk, cash.kind, cash.status, cash.interest, cash.note = None, "cash", "returned", Decimal(777), "On $500,000"
    cash.save()
    urls = deal.world.url("contracts:security"), deal.world.url("contracts:settle", instrument_id=letter.id)

    def shown(user):
        client = signed_in(user)
        pages = [client.get(url).text for url in urls]
        assert all("Acorn" in page for page in pages)
        return ["$500,000" in page for page in pages] + ["$777" in pages[0]]

    assert shown(deal.world.utility) == [False] * 3
    assert shown(deal.world.manager) == [True] * 3
    deal.default()
    assert shown(deal.world.utility) == [True] * 3
