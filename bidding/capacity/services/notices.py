"""Telling a capacity auction's people."""

import aliases
from accounts.models import User
from auction.models import Auction, Role
from bidding.notices import Notices

NOTICES = Notices("capacity:home")
announce, tell_seller = NOTICES.announce, NOTICES.tell_seat


def tell_role(auction: Auction, role: Role, text: str) -> None:
    NOTICES.mail(auction, User.objects.filter(appointments__auction=auction, appointments__role=role), text)


aliases.keep(__name__)
