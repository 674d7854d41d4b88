"""The one payment that closes a terminated agreement."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from accounts.models import User
from backbone.errors import DomainError
from backbone.formatting import day, money
from contracts.arithmetic.figures import ZERO, Figure, dollars, total
from contracts.arithmetic.periods import DAY, Period
from contracts.arithmetic.termination import gain_from_default, gains_or_losses, replacement_damages
from contracts.models import Agreement, Item, Side, Statement
from contracts.selectors.billing import late_interest, latest_load, unsettled
from contracts.selectors.cash import interest_owed
from contracts.selectors.defaults import agreements_with
from contracts.selectors.security import has_lost_its_rights
from contracts.terms import InForce

RIGHTS_ENDED = "Rights ended"
FORFEITED = "A winner that never signed, or whose pre-bid security is forfeited, gains nothing from the termination."


@dataclass(frozen=True)
class Claims:
    """What only the terminating side knows. `replacement_price` is the average paid for energy not delivered."""

    replacement_price: Decimal | None = None
    other_damages: Decimal = ZERO
    costs: Decimal = ZERO
    basis: str = ""


@dataclass(frozen=True)
class Termination:
    """`payment` takes in the `unpaid` statements and the waiting `items`. It names what is `left_out`."""

    payment: Figure
    unpaid: list[Statement]
    items: list[Item]
    left_out: list[str] = field(default_factory=list)


def missed_days(agreement: Agreement) -> Period | None:
    """Those before the termination day on which the supplier should have delivered, and did not."""
    if agreement.stopped_on is None or agreement.terminated_on is None:
        return None
    days = Period(agreement.stopped_on, agreement.terminated_on - DAY)
    return days if any(lot.agreed.period.within(days).days for lot in agreement.lots.all()) else None


def notices_to_net(agreement: Agreement, officer: User) -> list[Statement]:
    """The termination notices of the supplier's other agreements that this person sees."""
    notices = Statement.objects.filter(is_termination=True, agreement__in=agreements_with(agreement, officer))
    return list(notices.exclude(agreement=agreement).select_related("agreement__auction"))


def work_out(agreement: Agreement, terms: InForce, claims: Claims, others: list[Statement]) -> Termination:
    """Raises MissingData where load, prices or a rate of interest are lacking."""
    terminated, statements = _termination_day(agreement, terms), list(agreement.statements.all())
    if agreement.termination_notice:
        raise DomainError("The termination notice has already been issued.")
    if unbilled := agreement.months - {each.month for each in statements}:
        raise DomainError(f"Bill {min(unbilled):%B %Y} first: the notice nets what was delivered.")
    if (claims.other_damages or claims.costs) and not claims.basis.strip():
        raise DomainError("Say what the charges and costs were for.", field="basis")
    unpaid = [each for each in [*statements, *others] if each.balance.value]
    items = list(agreement.items.filter(statement=None))
    sign = -1 if agreement.defaulter == Side.SUPPLIER else 1
    lines = [
        *_replacement(agreement, terms, claims.replacement_price),
        dollars("Default damages: other charges", sign * claims.other_damages, claims.basis),
        _gains_or_losses(agreement, terms, terminated),
        dollars("Settlement amount: costs", sign * claims.costs, claims.basis),
    ]
    if has_lost_its_rights(agreement, terms):
        lines.append(dollars(RIGHTS_ENDED, -gain_from_default(lines), FORFEITED))
    lines += [*(line for each in unpaid for line in _carried(each, terms)), *(item.figure for item in items)]
    left_out = list(_left_out(agreement, [*statements, *others], terms))
    lines = [each for each in lines if each.value or each.parts]
    lines += [dollars("Not in this payment", ZERO, each) for each in left_out]
    return Termination(total("Termination payment", lines), unpaid, items, left_out)


def _left_out(agreement: Agreement, statements: list[Statement], terms: InForce) -> Iterator[str]:
    """What is still undecided, or is paid apart from statements."""
    for statement in statements:
        for dispute in statement.disputes.filter(resolved_on=None):
            yield (
                f"The {dispute.side}'s dispute of {money(dispute.amount)} over {statement.number} is open, with "
                f"{money(dispute.withheld)} withheld. Its outcome is settled separately."
            )
    for statement in unsettled(terms.auction).filter(agreement=agreement):
        yield f"A correction of the load of {statement.subject} is waiting. It goes on a later statement."
    if interest := interest_owed(agreement, terms).figure:
        yield f"{interest.shown} of interest on cash is unpaid. It is paid separately."


def _termination_day(agreement: Agreement, terms: InForce) -> date:
    if terms.rules.termination is None or not terms.auction.commodity.is_energy:
        raise DomainError("The rulebook does not define a termination payment. Add damages as a line.")
    if agreement.terminated_on is None or agreement.terminated_on > terms.today:
        raise DomainError("The payment is worked out after a default, from the termination day on.")
    return agreement.terminated_on


def _replacement(agreement: Agreement, terms: InForce, price: Decimal | None) -> Iterator[Figure]:
    if missed := missed_days(agreement):
        if price is None:
            raise DomainError("Give the price at which you replaced the energy.", field="replacement_price")
        load = {each.month: each.hours for each in latest_load(terms.auction).filter(month__in=missed.months)}
        yield replacement_damages(agreement.agreed, missed, price, load, terms.auction.zone)


def _gains_or_losses(agreement: Agreement, terms: InForce, terminated: date) -> Figure:
    since = terms.auction.valuations.filter(is_initial=False, as_of__gte=terminated)
    valuation = since.order_by("as_of", "-uploaded_at").first()
    if valuation is None:
        raise DomainError(f"Upload the forward prices of the termination day, {day(terminated)}, under Market data.")
    return gains_or_losses(agreement.agreed, terminated, valuation.market, valuation.as_of)


def _carried(statement: Statement, terms: InForce) -> Iterator[Figure]:
    left = statement.balance
    how = f"Under {statement.number}, the {statement.payer} owed:"
    yield dollars(f"{statement}, unpaid", statement.owed_to_supplier, how, left)
    yield late_interest(statement, left.value, terms.today, terms)
