"""What may be read of applications, and by whom. The names here are those that other apps use."""

from applications.selectors.basics import calendar_of
from applications.selectors.credit import CreditProfile, affiliate_ids, company_caps, credit_profile
from applications.selectors.packages import bars_to_waiver, deadlines_of, disqualifications, package_problems
from applications.selectors.security import held_instruments, instruments_of

__all__ = [
    "CreditProfile",
    "affiliate_ids",
    "bars_to_waiver",
    "calendar_of",
    "company_caps",
    "credit_profile",
    "deadlines_of",
    "disqualifications",
    "held_instruments",
    "instruments_of",
    "package_problems",
]
