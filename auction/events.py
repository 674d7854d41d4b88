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
