from django.dispatch import Signal

# Sent with `round_=` under the auction's lock when a bidding phase's time is up, before anyone counts as missing.
deadline_reached = Signal()
