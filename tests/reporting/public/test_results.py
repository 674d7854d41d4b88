from reporting.commission.review.services import release
from tests.bidding.capacity.support import Market
from tests.reporting.public.support import sent_mail, subscribed, text_of


def test_capacity_totals_wait_for_the_release_and_name_nobody(db, client, travel):
    market = Market()
    subscribed(market, "reader@example.com")
    for code, mw, cost in (("A", 300, "80.00"), ("B", 400, "93.21")):
        market.resource(code, f"Plant {code}", mw, cost=cost)
    market.open()
    market.offer("A", ("Plant A", "300", "80.00"))
    market.offer("B", ("Plant B", "400", "93.21"))
    market.close(travel)
    market.clear()
    market.certify()
    url = market.url("public:results")
    assert "93.21" not in text_of(client.get(url))
    assert not [each for each in sent_mail() if each.to == ["reader@example.com"]]

    travel(days=7)
    release(actor=market.actor, auction=market.auction)
    page = text_of(client.get(url))
    assert '$93.21</td><td class="num">700.0</td><td class="num">500.0' in page
    assert not [word for word in ("Acorn", "Bramble", "Plant", "80.00") if word in page]
    assert [url in each.body for each in sent_mail() if each.to == ["reader@example.com"]] == [True]
