from tests.bidding.api.support import Program
from tests.bidding.capacity.support import Kind


class Seller(Program):
    def state(self):
        return self.client.get(self.world.url("capacity:api-state")).json()

    def send(self, name, **body):
        return self.client.post(self.world.url(f"capacity:api-{name}"), body, content_type="application/json")

    def review(self, *rows, product="2011-12", **more):
        blocks = [dict(zip(("resource", "mw", "price"), row, strict=True)) for row in rows]
        return self.send("review", product=product, blocks=blocks, **more)

    def confirm(self, review):
        return self.send("confirm", review=review.json()["review"])


def test_a_program_offers_revises_and_reads_its_award(market, travel):
    market.resource("A", "Turbine", 100, Kind.PLANNED)
    seller = Seller(market)
    assert seller.state()["window"] is None
    market.open()
    review = seller.review(("Unit 1", "300", "120"), ("Turbine", "100", "241"))
    assert "above the cap of $240.00" in review.json()["warnings"][0]
    assert seller.state()["years"][0]["offer"] is None
    receipt, late = seller.confirm(review).json(), seller.review()
    assert receipt["total_mw"] == "400.0" and seller.state()["years"][0]["offer"] == receipt
    assert (late.json()["lots"], late.json()["replaces"]) == ([], receipt["confirmation"])

    market.close(travel)
    assert seller.confirm(review).json() == receipt
    assert (seller.confirm(late).status_code, seller.confirm(late).json()["rule"]) == (409, "too-late")
    assert seller.state()["rulings"] == []
    market.rule("Turbine", "revise", "200")
    ruling = seller.state()["rulings"][0]
    assert Seller(market, market.rival).review(("Turbine", "1", "150"), revises=ruling["id"]).status_code == 404
    seller.confirm(seller.review(("Turbine", "100", ruling["price"]), revises=ruling["id"]))
    market.clear()
    assert seller.state()["awards"] == []
    market.certify()
    assert [(each["resource"], each["mw"], each["price"]) for each in seller.state()["awards"]] == [
        ("Turbine", "100.0", "200.00"),
        ("Unit 1", "300.0", "200.00"),
    ]
    assert {entry["via"] for entry in market.entries("offer-confirmed")} == {"api"}


def test_faults_name_their_place(opened):
    seller = Seller(opened)
    faulty = seller.review(("Stores", "1", "1"), ("Unit 1", "300", "90"), ("Unit 1", "0.1", "89"))
    assert faulty.status_code == 422
    assert [fault["field"] for fault in faulty.json()["faults"]] == [
        "blocks.0.resource",
        "blocks.2.mw",
        "blocks.2.price",
    ]
    for response, status, field in [
        (seller.review(("Unit 1", "1.25", "90")), 400, "blocks.0.mw"),
        (seller.review(("Unit 1", "1", 90.1)), 400, "blocks.0.price"),
        (seller.review(("Unit 1", "1", "90"), product="2030-31"), 422, "product"),
        (seller.send("review", product="2011-12"), 400, "blocks"),
    ]:
        assert (response.status_code, response.json()["field"]) == (status, field)
