"""Who is in default, what they have left undone, and what can be set off against them."""

from collections.abc import Iterator
from datetime import date

from django.db.models import QuerySet

from accounts.models import User
from backbone.formatting import day, money
from contracts.arithmetic.figures import ZERO
from contracts.arithmetic.setoff import RANKS, Debts, SetOff, allocate
from contracts.models import Agreement, DefaultNotice, Demand, Side, Statement
from contracts.rules import EventOfDefault
from contracts.selectors.accounts import Balances
from contracts.selectors.agreements import auctions_administered_by, sister_auctions
from contracts.selectors.cash import interest_owed
from contracts.selectors.suppliers import assessment_of
from contracts.terms import InForce


def events_by(party: Side, terms: InForce) -> list[EventOfDefault]:
    return [each for each in terms.rules.events_of_default if each.by in (party, "either")]


def open_notices(agreement: Agreement, terms: InForce) -> list[DefaultNotice]:
    """One for something overdue is cured once the ledger shows that made good, whether or not its giver says so."""
    needs = {each.name: each.needs for each in terms.rules.events_of_default}

    def stands(notice: DefaultNotice) -> bool:
        need = needs.get(notice.event)
        return need is None or any(OVERDUE[need](agreement, Side(notice.party), terms, terms.day_of(notice.at)))

    return [each for each in agreement.default_notices.all() if not each.outcome and stands(each)]


def continuing(agreement: Agreement, party: Side, terms: InForce) -> list[DefaultNotice]:
    """The notices that have become a default, and still are one."""
    return [each for each in open_notices(agreement, terms) if each.party == party and each.is_past_cure(terms.today)]


def is_in_default(agreement: Agreement, party: Side, terms: InForce) -> bool:
    return agreement.ended_for_default_by(party) or bool(continuing(agreement, party, terms))


def may_terminate(agreement: Agreement, side: Side, terms: InForce) -> bool:
    """The utility may also act on a notice that it gave outside Downtick."""
    grounds = side == Side.UTILITY or any(each.may_terminate for each in continuing(agreement, side.other, terms))
    return agreement.is_live and grounds


def overdue_payments(agreement: Agreement, party: Side, terms: InForce, before: date) -> Iterator[str]:
    """Those due `before` that day. What is withheld in a dispute is not overdue."""
    for each in agreement.statements.all():
        if each.payer == party and each.balance.value and each.due_on < before:
            yield f"{each}: {each.balance.shown} was due on {day(each.due_on)}."
    if party == Side.UTILITY and (owed := interest_owed(agreement, terms)).due_on and owed.due_on < before:
        yield f"Interest on cash: {money(owed.overdue)} is overdue, since {day(owed.due_on)}."


def overdue_collateral(agreement: Agreement, party: Side, terms: InForce, before: date) -> Iterator[str]:
    kind = Demand.Kind.CALL if party == Side.SUPPLIER else Demand.Kind.RETURN
    for each in agreement.demands.all():
        if (each.kind, each.state) == (kind, Demand.State.OPEN) and each.last_day < before:
            yield f"{each.get_kind_display()}: {money(each.outstanding)} was due on {day(each.last_day)}."


OVERDUE = {"overdue-payment": overdue_payments, "overdue-collateral": overdue_collateral}


def agreements_with(agreement: Agreement, user: User) -> QuerySet[Agreement]:
    """All between the same two sides that this person sees, this one included."""
    auctions = sister_auctions(agreement.auction)
    if user.company_id is None:
        auctions = auctions.filter(pk__in=auctions_administered_by(user))
    return Agreement.objects.filter(seat__company=agreement.seat.company_id, auction__in=auctions)


def set_offs(agreement: Agreement, party: Side, user: User, today: date) -> list[SetOff[Statement]]:
    """What `party`, the defaulter, is owed, against what it owes. The utility posts no collateral or guaranty."""
    credits, debts, is_supplier = [], [], party == Side.SUPPLIER
    for each in agreements_with(agreement, user).prefetch_related("statements__entries", "postings__entries"):
        unpaid = [(one, one.balance.value) for one in each.statements.all() if one.balance.value]
        credits += [bill for bill in unpaid if bill[0].payer != party]
        assessment = assessment_of(each)
        debts.append(
            Debts(
                [bill for bill in unpaid if bill[0].payer == party],
                collateral=each.collateral_on(today) if is_supplier else ZERO,
                is_guaranteed=is_supplier and bool(assessment and assessment.guarantor),
                is_other_agreement=each != agreement,
            )
        )
    return allocate(sorted(credits, key=lambda bill: bill[0].due_on), debts)


def describe(pair: SetOff[Statement]) -> str:
    return f"{money(pair.amount)} of {pair.credit.number} pays {pair.debt.number}, which is {RANKS[pair.rank]}."


def termination_effects(agreement: Agreement, party: Side) -> list[str]:
    """All that follows from ending the agreement for a default by `party`."""
    balances = Balances.of(agreement.entries.all())
    ends = "on the termination day" if agreement.signed_at else "at once, since it was never signed"
    creditor = Side.UTILITY if balances.net < 0 else Side.SUPPLIER
    found = [
        f"The agreement ends {ends}. This cannot be undone.",
        f"The rest of its {agreement.amount} goes on the contingency ladder.",
        f"The account stands at {money(abs(balances.net))}, owed to the {creditor}.",
    ]
    if agreement.signed_at:
        found.append("Margin can be called until the termination day.")
    if party == Side.UTILITY:
        return [*found, "The supplier then works out the termination payment."]
    return [
        *found,
        "Any offer of tranches that this supplier holds passes to the next.",
        f"You may then draw on its {money(balances.held)} of collateral, and claim damages.",
    ]
