from datetime import date

from accounts.actors import Actor
from reporting.public.services import data_room, postings, questions
from tests.reporting.public.support import PDF, published_table, subscribed, week_of_load
from tests.sweep import ANYONE, MANAGER
from tests.sweep.posting import check_post
from tests.sweep.visits import undone

OPEN = "home auction calendar icalendar announcements documents document questions data dataset dataset-file results"
SUBSCRIBING = "subscribe confirm unsubscribe"
MANAGED = "calendar date documents document questions new-answer answer revise data dataset withdraw"
ROUTES = {
    **{f"public:{name}": ANYONE for name in f"{OPEN} {SUBSCRIBING}".split()},
    **{f"public:manage-{name}": MANAGER for name in MANAGED.split()},
    "public:manage": MANAGER,
}


def prepare(make_world, travel):
    world = make_world()
    site = {"actor": world.actor, "auction": world.auction}
    entry = postings.set_date(**site, title="Information session", when=date(2027, 1, 5))
    document = postings.publish_document(**site, title="Rules", filename="rules.pdf", content=PDF)
    answer = questions.publish_answer(**site, question="When?", answer="Soon.")
    inquiry = questions.ask(actor=Actor(world.bidder), auction=world.auction, text="Private words", email="a@b.example")
    table = {"posting_id": published_table(world, week_of_load()).id}
    token = {"token": subscribed(world, "reader@example.com").id}
    world.secrets = ["Private words", "a@b.example", "reader@example.com", "75.00"]
    check_post(world, "public:manage-questions", "manager", {"inquiry": inquiry.id})
    check_post(world, "public:manage-revise", "manager", {"answer": "In January."}, posting_id=answer.id)
    check_post(world, "public:manage-data", "manager", {"file": ("load.csv", week_of_load())})
    with undone():
        draft = data_room.upload_table(**site, title="Load again", kind="table", content=week_of_load())
        check_post(world, "public:manage-dataset", "manager", posting_id=draft.id)
    return world, {
        "public:document": {"posting_id": document.id},
        "public:dataset": table,
        "public:dataset-file": table | {"name": "table.csv"},
        "public:confirm": token,
        "public:unsubscribe": token,
        "public:manage-date": {"posting_id": entry.id},
        "public:manage-document": {"posting_id": document.id},
        "public:manage-answer": {"inquiry_id": inquiry.id},
        "public:manage-revise": {"posting_id": answer.id},
        "public:manage-dataset": table,
        "public:manage-withdraw": table | {"kind": "table"},
    }
