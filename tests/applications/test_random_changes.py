"""Applications under random changes of dates, people and rulings."""

import re
from contextlib import ExitStack, suppress
from datetime import timedelta

from django.core import mail
from django.db import transaction
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from accounts.actors import Actor
from accounts.models import User
from accounts.services import companies
from applications.models import Group
from applications.selectors import calendar_of, drafts
from applications.selectors.basics import applications_of, last_version
from applications.selectors.standing import Standing
from applications.services import applying, associations, people, reviewing, security
from auction.services import seating
from backbone import clock, jobs
from backbone.errors import DomainError
from tests.applications.support import move_calendar, move_start, ohio, qualified, send_deficiency, taking_applications
from tests.support.world import make_user, signed_in

SIDE = st.sampled_from([0, 1])
WORD = re.compile(r'</h1><span class="tag[^"]*">(\w+)')
DEADLINES = re.compile(r"(?:Next deadline: .*?, by <strong>|decision is due by |first review is due by )([^<.]+)")
CURE = re.compile(r"To be cured by ([^<]+)")


class Applications(RuleBasedStateMachine):
    """Two applicants. The first is registered, and the second has signed Part 2. Each run is rolled back."""

    def __init__(self, world, applicants, colleagues, clients, seen):
        super().__init__()
        self.world, self.applicants, self.colleagues, self.clients, self.seen = (
            world,
            applicants,
            colleagues,
            clients,
            seen,
        )
        self.gone, self.shown, self.side = set(), {}, 1
        self.undo = ExitStack()
        self.undo.enter_context(transaction.atomic())
        world.auction.refresh_from_db()
        mail.outbox.clear()

    def teardown(self):
        transaction.set_rollback(True)
        self.undo.close()

    def attempt(self, act, *arguments, **keywords):
        """A refusal must change nothing, which the invariants then see."""
        with suppress(DomainError):
            act(*arguments, **keywords)
        self.world.auction.refresh_from_db()

    def manager_does(self, service, **keywords):
        self.attempt(service, actor=self.world.actor, **keywords)

    def application(self, side):
        self.side = side
        self.applicants[side].application.refresh_from_db()
        return self.applicants[side].application

    @initialize(item=st.sampled_from(["offer", "security", None]))
    def begin(self, item):
        if item:
            self.find_deficient(1, item)

    @rule(days=st.sampled_from([1, 4]))
    def wait(self, days):
        self.undo.enter_context(clock.shifted(timedelta(days=days)))
        self.shown.clear()

    @rule(days=st.sampled_from([9, 3, -4]))
    def move_part_2(self, days):
        due = calendar_of(self.world.auction).part2_due_at + timedelta(days=days)
        self.attempt(move_calendar, self.world, part2_due_at=due)

    @rule(days=st.sampled_from([-20, 200]))
    def move_the_start(self, days):
        self.attempt(move_start, self.world, self.world.auction.starts_at + timedelta(days=days))

    @rule(side=SIDE, item=st.sampled_from(["offer", "security"]))
    def find_deficient(self, side, item):
        version = last_version(self.application(side), 2).number
        self.attempt(send_deficiency, self.world, self.applicants[side], 2, version, **{item: "Unclear"})

    @rule(side=SIDE)
    def cure_and_register(self, side):
        self.attempt(self.applicants[side].sign, 2, note="It is right")
        self.attempt(self.applicants[side].accept, 2)

    @rule(side=SIDE)
    def refuse_the_letter(self, side):
        self.manager_does(security.refuse, instrument=self.application(side).instruments.last(), reason="Unsigned")

    @rule(side=SIDE, how=st.sampled_from(["unseat", "reject", "withdraw"]))
    def leave_or_return(self, side, how):
        application, auction = self.application(side), self.world.auction
        seat = auction.seats.filter(company=application.company).first()
        if application.has_ended or (how == "unseat" and seat is None):
            self.manager_does(reviewing.reinstate, application=application, reason="A mistake")
        elif how == "unseat":
            self.manager_does(seating.unseat, auction=auction, seat=seat, reason="A doubt")
        elif how == "reject":
            self.manager_does(reviewing.reject, application=application, reason="A doubt")
        else:
            applying.withdraw(actor=self.applicants[side].trader, application=application)

    @rule(terms=st.sampled_from([{}, {"joint_cap": True}, {"security_per_tranche": 900_000}, None]))
    def rule_on_them(self, terms):
        group, members = Group.objects.first(), [self.application(side) for side in (0, 1)]
        if terms is not None:
            auction = self.world.auction
            self.manager_does(
                associations.rule, auction=auction, members=members, replaces=group, reason="Found", **terms
            )
        elif group:
            self.manager_does(associations.lift, group=group, reason="Over")

    @rule(side=SIDE)
    def colleague_leaves_or_returns(self, side):
        person, trader = User.objects.get(pk=self.colleagues[side].pk), self.applicants[side].trader
        if person.email in self.gone:
            companies.join(actor=Actor(person), company=trader.person.company)
        else:
            companies.remove_person(actor=trader, company=trader.person.company, person=person)
        self.gone ^= {person.email}

    @rule(side=SIDE)
    def name_the_colleague_a_nominee(self, side):
        item = next(each for each in drafts.items(self.world.auction, 1) if each.key == "nominees")
        answers = {"name1": "A Colleague", "email1": self.colleagues[side].email.upper()}
        self.attempt(
            people.name_contacts,
            actor=self.applicants[side].trader,
            application=self.application(side),
            item=item,
            answers=answers,
            signed_name="A Trader",
        )

    @invariant()
    def both_sides_see_the_same(self):
        """Of the applicant that was last acted on, since pages are dear."""
        application = self.application(self.side)
        own = self.clients[1 + self.side].get(self.world.url("applications:mine")).text
        managers = self.clients[0].get(self.world.url("applications:review", application_id=application.id)).text
        word, deadlines = WORD.search(own)[1], DEADLINES.findall(own)
        assert (word, deadlines) == (WORD.search(managers)[1], DEADLINES.findall(managers))
        if "Next deadline: the cure of" in own:
            assert CURE.findall(managers) == deadlines
        assert word != "Registered" or self.world.auction.seats.filter(company=application.company).exists()
        self.seen.add(word)

    @invariant()
    def whoever_stands_differently_is_told(self):
        for application in applications_of(self.world.auction):
            standing = Standing(application, calendar_of(self.world.auction))
            facts = {standing.word, standing.next_deadline, *standing.security_gaps} - {None}
            notices = application.notices.count()
            known, told = self.shown.get(application.id, (facts, notices))
            assert facts <= known or notices > told
            self.shown[application.id] = facts, notices

    @invariant()
    def no_mail_goes_to_somebody_who_has_left(self):
        jobs.run_waiting()
        assert [
            each.subject for each in mail.outbox if each.to[0] in self.gone and "no longer acts" not in each.subject
        ] == []
        if self.gone and any("no longer acts" not in each.subject for each in mail.outbox):
            self.seen.add("mail after a departure")
        mail.outbox.clear()


def test_both_sides_agree_and_nobody_who_has_left_gets_mail(make_world, travel):
    travel(to=ohio(2031, 3, 3, 10))
    world = taking_applications(make_world)
    move_start(world, ohio(2031, 3, 25, 9))
    traders, applicants, seen = (world.bidder, world.rival), [], set()
    colleagues = [make_user("A Colleague", company=each.company) for each in traders]
    for trader, colleague in zip(traders, colleagues, strict=True):
        applicants.append(qualified(world, trader, representative={"email": colleague.email}))
        applicants[-1].submit(2, 15)
    applicants[0].accept(2)
    jobs.run_waiting()
    clients = [signed_in(each) for each in (world.manager, *traders)]
    run_state_machine_as_test(
        lambda: Applications(world, applicants, colleagues, clients, seen),
        settings=settings(max_examples=5, stateful_step_count=12),
    )
    assert seen >= {"Qualified", "Registered", "mail after a departure"}
