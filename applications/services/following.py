"""How a change reaches applicants: compare each one's standing before and after it, and tell it what differs."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from uuid import UUID

from applications import deadlines
from applications.business_days import BusinessDays
from applications.models import Application, Filing, Notice
from applications.selectors.associations import names_of
from applications.selectors.basics import active_applications, calendar_of, find_rules, rules_of
from applications.selectors.credit import caps_of
from applications.selectors.security import requirement
from applications.selectors.standing import Standing
from applications.selectors.windows import local
from applications.services.notices import notify
from auction.models import Auction
from auction.services.changes import Effects, News
from backbone import clock
from backbone.formatting import counted, money

SHORT = "Your security no longer covers what is due, and a letter of credit may have to be replaced."


class Facts(NamedTuple):
    """What a change can mean for one applicant, in the words of its notice."""

    standing: str = ""
    cap: str = ""
    rate: str = ""
    gaps: str = ""
    deadline: str = ""
    review: str = ""


class SentNotices:
    """The notices that go out from now on. A page shows them as the effects of a change that it then undoes."""

    def __init__(self, auction: Auction) -> None:
        self.notices = Notice.objects.filter(application__auction=auction)
        self.earlier = set(self.notices.values_list("id", flat=True))

    def new(self) -> list[Notice]:
        ids = set(self.notices.values_list("id", flat=True)) - self.earlier
        found = self.notices.filter(pk__in=ids).select_related("application__company")
        return list(found.order_by("application__company__name", "application_id", "sent_at"))

    def effects(self) -> Effects:
        """They name applicants, so they are for the manager alone."""
        readers: dict[str, list[Application]] = defaultdict(list)
        for notice in self.new():
            readers[" ".join(notice.body.split())].append(notice.application)
        return [
            f"{names_of(each)} {'is' if len(each) == 1 else 'are'} told: “{body}”" for body, each in readers.items()
        ]


class Applicants:
    """Make this under the auction's lock before a change, and tell through it afterwards."""

    def __init__(self, auction: Auction) -> None:
        self.auction, self.sent = auction, SentNotices(auction)
        self.before = {application.id: facts for application, facts in _everyones_facts(auction)}

    def tell(self, subject: str, news: str = "", *, own: dict[UUID, str] | None = None) -> None:
        """`news` is for all and may be mailed. `own` has what one company, by its id, reads in the portal only."""
        for application, facts in _everyones_facts(self.auction):
            before = self.before.get(application.id, Facts())
            is_newly_short = facts.gaps not in ("", before.gaps)
            if is_newly_short:
                allow_replacement(application)
                facts = _facts(Standing(application, calendar_of(self.auction)))
            changed = [now for now, then in zip(facts, before, strict=True) if now and now != then]
            if lines := [line for line in (news, (own or {}).get(application.company_id), *changed) if line]:
                body = "\n".join(dict.fromkeys([*lines, facts.deadline])).strip()
                mailed = " ".join(filter(None, [news, SHORT if is_newly_short else "", facts.deadline]))
                notify(application, subject, body, mailed=mailed)

    def follow(self, news: News) -> tuple[Effects, set[UUID]]:
        subject = news.subject[:1].upper() + news.subject[1:]
        if news.company:
            self.tell(subject, own={news.company.id: news.text})
        else:
            self.tell(subject, news.text)
        return self.sent.effects(), {notice.application.company_id for notice in self.sent.new()}


def allow_replacement(application: Application) -> None:
    """Security that stops counting gets as long as a deficiency in it would, even after Part 2 is due."""
    rules, days = rules_of(application.auction), BusinessDays.of(application.auction)
    if not rules.open_until_close:
        due = deadlines.cure_deadline(rules.deadlines, days, sent=clock.now(), form_due=None, about_security=True)
        application.replace_security_by = due
        application.save(update_fields=["replace_security_by"])


def _everyones_facts(auction: Auction) -> list[tuple[Application, Facts]]:
    applications = list(active_applications(auction))
    if not applications or find_rules(auction) is None:
        return [(each, Facts()) for each in applications]
    calendar = calendar_of(auction)
    return [(each, _facts(Standing(each, calendar))) for each in applications]


def _facts(standing: Standing) -> Facts:
    application, due = standing.application, standing.next_deadline
    facts = Facts(
        standing=f"Your application reads “{standing.word}”.",
        gaps=" ".join(standing.security_gaps),
        deadline=f"Your deadline for {due.what} is {local(application.auction, due.at)}." if due else "",
        review=" ".join(_review_dates(standing)),
    )
    if not (rules_of(application.auction).offer and application.qualified_at):
        return facts
    one = requirement(application, 1)
    guaranty = f", and the guaranty {money(one.guaranty)}" if one.guaranty else ""
    return facts._replace(
        cap=f"Your caps allow up to {counted(caps_of(application).most, 'tranche')}.",
        rate=f"Security is {money(one.amount)} a tranche{guaranty}.",
    )


def _review_dates(standing: Standing) -> Iterator[str]:
    """The manager's deadlines, which the applicant reads too."""
    for form in standing.forms:
        if standing.is_open and form.filing.state == Filing.State.SUBMITTED:
            for what, due in (("first review of", form.first_review_due), ("decision on", form.due)):
                if due:
                    yield f"The {what} {form.title} is due by {local(standing.application.auction, due)}."
