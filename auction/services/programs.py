"""Starting a program, and what every change of one shares."""

from django.db import transaction

from accounts.actors import Actor
from auction.models import Program, Utility
from auction.program_access import programs_of
from backbone import clock, locks
from backbone.errors import DomainError


@transaction.atomic
def create_program(*, actor: Actor, utility: str, name: str = "") -> Program:
    if actor.user is None or not actor.user.may_create_auctions:
        raise DomainError("Your account may not create auctions.")
    return _start(actor, utility, name)


def program_for(actor: Actor, utility: str) -> Program:
    """For an auction created outside a program: this manager's program for the utility, or else a new one."""
    own = (each for each in programs_of(actor.user) if each.manages) if actor.user else ()
    return next((each.program for each in own if each.program.utility.name == utility), None) or _start(actor, utility)


def lock_program(program: Program) -> None:
    """Whoever holds this must not go on to lock an existing auction: an auction's lock comes first."""
    locks.alone(program.id)


def log(program: Program, text: str, *, actor: Actor, reason: str = "") -> None:
    program.entries.create(at=clock.now(), actor=actor.name, text=text, reason=reason)


def _start(actor: Actor, utility: str, name: str = "") -> Program:
    program = Program.objects.create(
        utility=Utility.objects.get_or_create(name=utility)[0],
        name=name or f"{utility} procurement"[:200],
        created_at=clock.now(),
        created_by=actor.user,
    )
    log(program, "Started the program.", actor=actor)
    return program
