"""One supplier's contracts through random acts, each of which may be reversed at once or much later."""

import re
from collections import Counter
from contextlib import suppress
from copy import copy
from datetime import date
from decimal import Decimal
from itertools import count

from django.db import transaction
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from backbone import clock
from backbone.errors import DomainError
from contracts.models import Account, Agreement, Demand, Dispute, Entry, Posting, Statement
from contracts.selectors.accounts import statement_of_account
from contracts.selectors.billing import unbilled_months
from contracts.selectors.reversals import REVERSIBLE
from contracts.services import agreements, billing, collateral, defaults, market
from tests.contracts.support import JUNE, at, finish, paper
from tests.support.world import signed_in

picks, undo = st.integers(0, 11), st.booleans()
parts = st.sampled_from([Decimal(1), Decimal("0.37"), Decimal("1.5")])
RELATED = ("entries", "items", "demands", "postings__entries", "postings__releases", "statements__entries")


def one_of(rows, pick):
    every = list(rows)
    if not every:
        raise DomainError("There is none.")
    return every[pick % len(every)]


def share(amount, part):
    return round(amount * part, 2)


class Contracts(RuleBasedStateMachine):
    def __init__(self, deal, later, seen):
        super().__init__()
        self.deal, self.later, self.seen = deal, later, seen
        self.utility, self.supplier, self.numbers = deal.utility, deal.trader("A"), count()
        self.offset, self.atomic = clock._offset, transaction.atomic()
        self.atomic.__enter__()

    def teardown(self):
        try:
            self.both_sides_see_the_same_figures()
        finally:
            transaction.set_rollback(True)
            self.atomic.__exit__(None, None, None)
            clock._offset = self.offset

    def agreement(self, pick):
        return one_of(Agreement.objects.order_by("created_at"), pick)

    def statement(self, pick):
        return one_of(Statement.objects.order_by("-month", "is_termination", "agreement__created_at"), pick)

    def view(self, agreement):
        """The deal, turned to that agreement and its auction."""
        deal = copy(self.deal)
        deal.auction, deal.agreement = agreement.auction, lambda *_: Agreement.objects.get(pk=agreement.pk)
        return deal

    def balances(self):
        found = Counter()
        for entry in Entry.objects.all():
            for account in Account:
                found[entry.agreement_id, account] += entry.change(account)
                found[entry.statement_id, entry.posting_id, entry.demand_id, account] += entry.change(account)
        return {key: amount for key, amount in found.items() if amount}

    def attempt(self, act, is_undone=False):
        """A refusal changes no balance. Nor does an act together with its reversal."""
        before, known = self.balances(), list(Entry.objects.values_list("pk", flat=True))
        try:
            act()
        except DomainError:
            assert self.balances() == before
            return
        new = list(Entry.objects.exclude(pk__in=known))
        self.seen.update(each.kind for each in new)
        if is_undone:
            for entry in (each for each in new if each.id == each.act):
                self.deal.reverse(entry, self.supplier if entry.side == "supplier" else self.utility)
            assert self.balances() == before

    @initialize(
        has_won_again=st.sampled_from([True, False]),
        defaults_on=st.sampled_from([1, None, 0]),
        price=st.sampled_from([70, 55]),
        pick=picks,
    )
    def start(self, has_won_again, defaults_on, price, pick):
        """A default on the second agreement leaves a debt there, and June's statement to set off against it."""
        if has_won_again:
            self.win()
        self.call(0, price)
        self.post(0, 300_000, False)
        self.pay(0, Decimal("0.37"), False)
        if defaults_on is not None:
            self.default(defaults_on, 0)
            self.terminate(defaults_on, False)
            for is_undone in (True, False):
                self.set_off(defaults_on, is_undone)
        self.reverse_an_earlier_act(pick)

    @rule(days=st.sampled_from([19, 3, 31]))
    def wait(self, days):
        self.deal.travel(days=days)

    @rule()
    def win(self):
        if not self.later.agreements.exists():
            self.later.refresh_from_db()
            won = finish(self.deal, self.later, self.deal.world.bidder, 5).agreements.get()
            for actor in (self.supplier, self.utility):
                agreements.sign(actor=actor, agreement=won, name="N", title="T", paper=paper())
            enter_market(self.view(won))

    @rule(pick=picks, is_undone=undo)
    def bill(self, pick, is_undone):
        agreement = self.agreement(pick)
        for month in unbilled_months(agreement, self.deal.today)[:1]:
            self.view(agreement).upload(month, mw=10)
            self.attempt(lambda: self.view(agreement).do(billing.issue_statements, month=month), is_undone)  # noqa: B023

    @rule(pick=picks, owed_to=st.sampled_from(["utility", "supplier"]), is_undone=undo)
    def charge(self, pick, owed_to, is_undone):
        self.attempt(lambda: self.deal.charge(90_000 + next(self.numbers), owed_to, self.agreement(pick)), is_undone)

    @rule(pick=picks, part=parts, is_undone=undo)
    def pay(self, pick, part, is_undone):
        def act():
            statement = self.statement(pick)
            self.deal.pay(statement, share(statement.balance.value, part), f"W{next(self.numbers)}")

        self.attempt(act, is_undone)

    @rule(pick=picks, part=parts, by_payer=st.sampled_from([True, True, False]), is_undone=undo)
    def dispute(self, pick, part, by_payer, is_undone):
        def act():
            statement = self.statement(pick)
            actor = self.utility if (statement.payer == "utility") == by_payer else self.supplier
            self.deal.dispute(statement, share(abs(statement.figure.value), part), actor)

        self.attempt(act, is_undone)

    @rule(pick=picks, part=st.sampled_from([Decimal("0.37"), Decimal(0), Decimal(1)]), is_undone=undo)
    def resolve(self, pick, part, is_undone):
        if not (disputes := Dispute.objects.filter(resolved_on=None).order_by("amount", "side")):
            self.dispute(pick, Decimal(1), True, False)

        def act():
            dispute = one_of(disputes.all(), pick)
            self.deal.resolve(dispute, share(dispute.amount, part))

        self.attempt(act, is_undone)

    @rule(pick=picks, price=st.sampled_from([70, 50, 90]))
    def call(self, pick, price):
        deal = self.view(self.agreement(pick))
        deal.value(price)
        self.attempt(deal.call)
        self.attempt(lambda: collateral.request_return(actor=self.supplier, agreement=deal.agreement()))

    @rule(pick=picks)
    def withdraw(self, pick):
        def act():
            demand = one_of(Demand.objects.filter(state="open"), pick)
            actor = self.utility if demand.kind == "call" else self.supplier
            collateral.change_demand(actor=actor, demand=demand, extend_to=None, reason="Prices moved")

        self.attempt(act)

    @rule(pick=picks, amount=st.sampled_from([300_000, 20_000_000]), is_undone=undo)
    def post(self, pick, amount, is_undone):
        deal = self.view(self.agreement(pick))
        self.attempt(lambda: deal.post(amount, reference=f"C{next(self.numbers):03}"), is_undone)

    @rule(pick=picks, kind=st.sampled_from(["drawn", "returned"]), part=parts, is_undone=undo)
    def release(self, pick, kind, part, is_undone):
        def act():
            posting = one_of(Posting.objects.all(), pick)
            self.deal.release(posting, kind, share(posting.balance, part))

        self.attempt(act, is_undone)

    @rule(pick=picks, is_undone=undo)
    def pay_interest(self, pick, is_undone):
        self.attempt(lambda: collateral.pay_interest(actor=self.utility, agreement=self.agreement(pick)), is_undone)

    @rule(pick=picks, days=st.sampled_from([0, 20]))
    def default(self, pick, days):
        day = date.fromordinal(self.deal.today.toordinal() + days)
        self.attempt(lambda: self.view(self.agreement(pick)).default(on=day))

    @rule(pick=picks, is_undone=undo)
    def terminate(self, pick, is_undone):
        deal = self.view(self.agreement(pick))
        if deal.agreement().terminated_on:
            for _ in unbilled_months(deal.agreement(), deal.today):
                self.bill(pick, False)
            deal.value(70)
            self.attempt(deal.notice, is_undone)

    @rule(pick=picks, is_undone=undo)
    def set_off(self, pick, is_undone):
        self.attempt(lambda: defaults.set_off(actor=self.utility, agreement=self.agreement(pick)), is_undone)

    @rule(pick=picks)
    def reverse_an_earlier_act(self, pick):
        acts = [each for each in Entry.objects.filter(kind__in=REVERSIBLE, reverses=None) if each.id == each.act]
        with suppress(DomainError):
            entry = one_of(reversed(acts), pick)
            self.deal.reverse(entry, self.supplier if entry.side == "supplier" else self.utility)
            self.seen["late reversal"] += 1

    @invariant()
    def the_entries_sum_to_every_balance_and_paid_means_paid(self):
        for agreement in Agreement.objects.prefetch_related(*RELATED, "statements__payments", "statements__disputes"):
            statements, postings = agreement.statements.all(), agreement.postings.all()
            assert statement_of_account(agreement).balances.amounts == {
                Account.DUE: sum(each.balance.value * each.sign for each in statements),
                Account.WAITING: sum(each.figure.value for each in agreement.items.all() if not each.statement_id),
                Account.WITHHELD: sum(
                    one.withheld * each.sign
                    for each in statements
                    for one in each.disputes.all()
                    if not one.resolved_on
                ),
                Account.HELD: sum(each.amount - sum(one.amount for one in each.releases.all()) for each in postings),
                Account.DEMANDED: sum(each.outstanding for each in agreement.demands.all() if each.state == "open"),
            }
            assert all(0 <= each.balance == each.held.value for each in postings)
            assert all(0 <= each.outstanding <= each.figure.value for each in agreement.demands.all())
            for each in statements:
                paid = sum(one.amount for one in each.payments.all() if not one.reference.startswith("Netted"))
                assert (each.status == "Paid") == (0 < paid == abs(each.figure.value))
                assert 0 <= each.owed_to_supplier * each.sign <= abs(each.figure.value) - paid

    def both_sides_see_the_same_figures(self):
        clients = [signed_in(actor.user) for actor in (self.utility, self.supplier)]
        for agreement in Agreement.objects.all():
            for name in ("account", "statements", "collateral"):
                pages = [each.get(f"/a/{agreement.auction_id}/contracts/{agreement.id}/{name}/") for each in clients]
                assert [each.status_code for each in pages] == [200, 200]
                ours, theirs = (re.findall(r'class="(?:num|value)">(−?\$[\d,.]+)<', each.text) for each in pages)
                assert ours == theirs and (ours or name != "account")


def enter_market(deal):
    for kind in ("overdue", "cash"):
        deal.do(market.enter_rate, kind=kind, since=date(2031, 1, 1), percent=Decimal("3.6"))
    deal.value(50)


def test_random_acts_and_reversals_keep_the_books_right(make_deal, travel):
    deal, seen = make_deal().close(A=10).decide().sign(), Counter()
    travel(to=at(2031, 7, 28, 10))
    enter_market(deal)
    deal.bill(JUNE, mw=10)
    later = deal.later_auction(at(2031, 7, 28, 9))
    options = settings(max_examples=6, stateful_step_count=16, suppress_health_check=list(HealthCheck))
    run_state_machine_as_test(lambda: Contracts(deal, later, seen), settings=options)
    assert seen.keys() >= {"set-off", "paid", "late reversal"}
    assert len(seen) >= 8  # So many kinds of entry show that most acts were not refused.
