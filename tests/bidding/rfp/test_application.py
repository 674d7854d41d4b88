import pytest

from backbone.errors import DomainError
from tests.applications.support import applicant, taking_applications
from tests.support.world import signed_in


def test_one_application_gives_a_certified_supplier_its_seat(make_world):
    world = taking_applications(make_world, "ohio-pipp")
    who = applicant(world)
    with pytest.raises(DomainError, match="There is one form: Application"):
        who.sign(1)
    who.fill(2, 7)
    who.post(7 * 25_000)
    who.save(2, "certifications", {"certified": False})
    with pytest.raises(DomainError, match="1 statement not yet certified"):
        who.sign(2)
    who.save(2, "certifications", {"certified": True})
    who.sign(2)
    who.accept(2)
    assert world.auction.seats.get().initial_eligibility == 7
    pages = {
        world.bidder: ["applications:mine", "public:calendar"],
        world.manager: ["applications:queue", "applications:calendar", "applications:eligibility"],
        world.rival: ["applications:mine"],
    }
    for user, routes in pages.items():
        for route in routes:
            page = signed_in(user).get(world.url(route))
            assert page.status_code == 200 and "Part 1" not in page.text and "the maximum" not in page.text, route
