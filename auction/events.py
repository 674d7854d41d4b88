"""How an auction's turning points reach the apps above this one.

Each is sent with `auction=` inside the transaction that makes it so, under the auction's lock.
"""

from django.dispatch import Signal

opening = Signal()  # Before it opens; a receiver may refuse by raising DomainError.
closed = Signal()
cancelled = Signal()
certified = Signal()
accepted = Signal()
rejected = Signal()
released = Signal()

# Also with actor= and fields= (the names that changed; all of them for an added or removed product).
# A receiver may refuse by raising DomainError, and may return sentences that say what it did.
products_changed = Signal()
# Also with eligibility=, before a seat is given or changed. A receiver may refuse by raising DomainError.
seating_by_hand = Signal()
