from auction import navigation
from auction.access import find_viewer
from reporting.public import limits
from reporting.public.models import Answer, Inquiry
from tests.reporting.public.support import sent_mail, subscribed, text_of
from tests.support.world import signed_in


def test_an_answer_reaches_everyone_without_its_asker(world, client):
    subscribed(world, "reader@example.com")
    manager, url = signed_in(world.manager), world.url("public:questions")
    client.post(url, {"text": "Our Dayton plant: is cash fine?", "email": "Asker@example.com"})
    assert "Dayton" not in text_of(client.get(url))
    assert not sent_mail()
    assert "Answer 1 question" in [
        each.text for each in navigation.todos_for(find_viewer(world.manager, world.auction.id))
    ]

    answering = world.url("public:manage-answer", inquiry_id=Inquiry.objects.get().id)
    manager.post(answering, {"question": "Is cash fine?", "answer": "Yes, by wire."})
    page, mails = text_of(client.get(url)), sent_mail()
    assert "Yes, by wire." in page
    everyone = ["asker@example.com", "reader@example.com", world.bidder.email, world.rival.email]
    assert sorted(each.to for each in mails) == sorted([address] for address in everyone)
    written = [page, *(each.body for each in mails), *world.auction.entries.values_list("line", flat=True)]
    assert not [text for text in written if "Dayton" in text or "asker@" in text.lower()]

    late = text_of(manager.post(answering, {"question": "Is cash fine?", "answer": "My long reply."}))
    assert "in the meantime" in late
    assert "My long reply." in late
    assert Answer.objects.count() == 1


def test_the_askers_company_is_caught_even_if_it_has_not_applied(world):
    text = "May Outside Supply bid?"
    signed_in(world.outsider).post(world.url("public:questions"), {"text": text})
    url = world.url("public:manage-answer", inquiry_id=Inquiry.objects.get().id)
    assert "This names" in text_of(signed_in(world.manager).post(url, {"question": text, "answer": "Yes."}))
    assert not Answer.objects.exists()


def test_a_revision_is_marked_and_answers_can_be_searched(world, client):
    manager, url = signed_in(world.manager), world.url("public:questions")
    for question in ("Is cash fine?", "Who schedules?", "Who schedules?"):
        manager.post(world.url("public:manage-new-answer"), {"question": question, "answer": "Yes."})
    assert Answer.objects.count() == 2
    revising = world.url("public:manage-revise", posting_id=Answer.objects.get(number=1).id)
    manager.post(revising, {"question": "Is cash fine?", "answer": "Only by wire."})
    page = text_of(client.get(url, {"q": "WIRE cash"}))
    assert "Revised" in page
    assert "Who schedules?" not in page
    assert "No answer has all" in text_of(client.get(url, {"q": "\0%"}))


def test_suppliers_come_first_and_questions_can_be_set_aside(world, client):
    client.post(world.url("public:questions"), {"text": "Buy watches"})
    signed_in(world.bidder).post(world.url("public:questions"), {"text": "Is cash fine?"})
    manager, url = signed_in(world.manager), world.url("public:manage-questions")
    page = text_of(manager.get(url))
    assert page.index("Is cash fine?") < page.index("Buy watches")
    manager.post(url, {"inquiry": [Inquiry.objects.get(company=None).id, "nonsense"]})
    assert list(Inquiry.objects.filter(settled_at=None).values_list("text", flat=True)) == ["Is cash fine?"]


def test_a_flood_is_refused_and_the_text_kept(world, client, travel):
    url = world.url("public:questions")
    for number in range(11):
        response = client.post(url, {"text": f"Number {number}"}, REMOTE_ADDR=f"2001:db8::{number + 1}")
    assert "10 questions an hour" in text_of(response)
    assert "Number 10" in text_of(response)
    assert Inquiry.objects.count() == 10
    assert client.post(url, {"text": "Elsewhere"}, REMOTE_ADDR="192.0.2.1").status_code == 302
    travel(minutes=61)
    assert client.post(url, {"text": "Later"}, REMOTE_ADDR="2001:db8::1").status_code == 302


def test_visitors_cannot_crowd_out_a_supplier(world, client, monkeypatch):
    monkeypatch.setattr(limits, "VISITOR_QUESTIONS_AN_AUCTION", limits.Limit("few", 1, limits.DAY))
    url = world.url("public:questions")
    client.post(url, {"text": "One"}, REMOTE_ADDR="192.0.2.1")
    assert "too many questions today" in text_of(client.post(url, {"text": "Two"}, REMOTE_ADDR="192.0.2.2"))
    assert signed_in(world.bidder).post(url, {"text": "Three"}).status_code == 302
