from auction import rulebook
from auction.library import services
from documents.record.chain import digest
from tests.support.rulebooks import edited
from tests.sweep import MANAGER, OVERSEERS
from tests.sweep.posting import check_post

ROUTES = {
    **{f"library:{name}": OVERSEERS for name in ("index", "book", "version", "file")},
    **{f"library:{name}": MANAGER for name in ("add", "topic", "text", "remove", "restore")},
    **{f"library:{name}": MANAGER for name in ("auction-topics", "auction-topic", "take", "defaults")},
}


def prepare(make_world, travel):
    world = make_world("firstenergy")
    program, text = world.auction.program, rulebook.builtin_text("firstenergy")
    first = services.add_rulebook(actor=world.actor, program=program, title="Ours", text=text)
    changed = edited("firstenergy", title='"Unannounced rules"')
    latest = services.save_version(actor=world.actor, book=first.book, text=changed, note="", base=digest(first.text))
    world.secrets = ["Unannounced rules"]
    library = {"program_id": program.id}
    book = {**library, "book_id": first.book_id}
    arguments = {
        **{f"library:{name}": library for name in ("index", "add")},
        **{f"library:{name}": book for name in ("book", "text", "remove")},
        **{f"library:{name}": {**book, "number": 1} for name in ("version", "file", "restore")},
        "library:topic": {**book, "topic": "general"},
        "library:auction-topic": {"topic": "general"},
    }
    bodies = {
        "library:add": {"source": "builtin:firstenergy"},
        "library:topic": {"max_products": 9},
        "library:auction-topic": {"max_products": 9},
        "library:text": {"text": text},
        "library:take": {"version": latest.id},
        "library:defaults": {"clock": "on"},
    }
    for route, values in bodies.items():
        check_post(world, route, "manager", values, **arguments.get(route, {}))
    return world, arguments
