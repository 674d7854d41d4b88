"""News goes to each subscriber and supplier in a message of their own, so that none learns of another."""

from django.urls import reverse

from accounts.models import User
from auction.models import Auction
from backbone import jobs, mail
from reporting.public import selectors
from reporting.public.access import is_listed
from reporting.public.selectors import companies_in


def tell(auction: Auction, subject: str, text: str, route: str, *, asker: str = "") -> None:
    """A job works through the list, so that a long one never keeps the auction locked."""
    if is_listed(auction):
        body = f"{text}\n\n{mail.link(reverse(route, args=[auction.id]))}".lstrip()
        jobs.enqueue(send_news, auction_id=str(auction.id), subject=subject, body=body, asker=asker)


def send_news(*, auction_id: str, subject: str, body: str, asker: str) -> None:
    auction = Auction.objects.get(pk=auction_id)
    subject = f"{auction.name}: {subject}"
    reached = set()
    for subscription in selectors.subscribers(auction):
        link = mail.link(reverse("public:unsubscribe", args=[subscription.id]))
        headers = {"List-Unsubscribe": f"<{link}>", "List-Unsubscribe-Post": "List-Unsubscribe=One-Click"}
        mail.send(to=[subscription.email], subject=subject, body=f"{body}\n\nUnsubscribe: {link}", headers=headers)
        reached.add(subscription.email)
    # Bidders count as subscribers without asking (AEP Ohio, Exhibit D).
    people = User.objects.filter(company__in=companies_in(auction), is_active=True)
    suppliers = set(people.values_list("email", flat=True)) - reached
    reason = "You get this because your company takes part in the auction."
    mail.send(to=sorted(suppliers), subject=subject, body=f"{body}\n\n{reason}")
    if asker and asker not in reached | suppliers:
        mail.send(to=[asker], subject=subject, body=f"{body}\n\nYou get this because you asked. Nothing follows.")
