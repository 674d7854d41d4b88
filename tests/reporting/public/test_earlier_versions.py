from datetime import date

from reporting.public.services import postings, questions
from tests.reporting.public.support import text_of
from tests.support.world import signed_in


def test_the_manager_alone_sees_what_an_answer_and_a_date_said_before(world):
    by = {"actor": world.actor, "auction": world.auction}
    posted = questions.publish_answer(**by, question="How long?", answer="Ten minutes")
    questions.revise_answer(actor=world.actor, posted=posted, question="How long?", answer="Twelve minutes")
    entry = postings.set_date(**by, title="Briefing", when=date(2031, 3, 4))
    postings.set_date(**by, title="Briefing", when=date(2031, 3, 5), entry=entry)
    for route, posting, old, new in (
        ("public:manage-revise", posted, "Ten minutes", "Twelve minutes"),
        ("public:manage-date", entry, "2031-03-04", "2031-03-05"),
    ):
        page = signed_in(world.manager).get(world.url(route, posting_id=posting.id))
        form, _, earlier = text_of(page).partition("Earlier versions")
        assert new in form and old in earlier and new not in earlier
    assert "Ten minutes" not in text_of(signed_in(None).get(world.url("public:questions")))
