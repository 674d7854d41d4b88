"""Telling a capacity auction's people."""

import aliases
from bidding.notices import Notices

NOTICES = Notices("capacity:home")
announce, tell_seller = NOTICES.announce, NOTICES.tell_seat

aliases.keep(__name__)
