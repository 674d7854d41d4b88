"""How an auction's turning points reach the apps above this one.

Each is sent with `auction=` inside the transaction that makes it so, under the auction's lock.
"""

from django.dispatch import Signal

opening = Signal()  # Before it opens; a receiver may refuse by raising DomainError.
published = Signal()  # Also with actor=. A receiver may return sentences that say what it did.
closed = Signal()
cancelled = Signal()
certified = Signal()
accepted = Signal()
rejected = Signal()
released = Signal()

# Also with actor= and fields= (the names that changed; all of them for an added or removed product).
# A receiver may refuse by raising DomainError, and may return sentences that say what it did.
products_changed = Signal()
# Also with company=, eligibility= and ratings=, before a seat is given or changed.
# A receiver may refuse by raising DomainError, and may return sentences that say what it checked.
seating_by_hand = Signal()
scheduling = Signal()  # With the start as it would be. A receiver may refuse by raising DomainError.
seasons_changed = Signal()  # Also with actor=. A receiver may refuse, and may return a sentence for every supplier.
changing = Signal()  # Before a change of terms or seats. A receiver may return a `services.changes.Follower`.

# Questions, which change nothing and need no lock.
steps_asked = Signal()  # Receivers return the `Step`s of the checklist that come before publishing.
applications_asked = Signal()  # A receiver returns the next date of the applications, in words, if one is to come.
embargo_asked = Signal()  # A receiver returns the time before which a settled result cannot be released.
requirement_asked = Signal()  # A receiver returns the collateral for a tranche that is due on signing, or None.
last_steps_asked = Signal()  # Receivers return the `Step`s that are due only by the opening.
overbuying_asked = Signal()  # Also with actor=. A receiver returns a sentence if the load would be over 100%.
# With product=, user= and is_published=. A receiver returns a price, and a sentence that says where it comes from.
benchmark_asked = Signal()
collateral_asked = Signal()  # A receiver returns what winning a tranche or a MW would need, by product code.
# Also with products=. A receiver returns the published load that the tranches divide: its title, its peak MW, and by
# product code its MWh over the delivery period, where it has every month of that.
load_asked = Signal()
receipt_asked = Signal()  # Also with entry=, a confirmation. A receiver returns the signed receipt's bytes.
extract_asked = Signal()  # Also with seat=. A receiver returns the bytes of that company's extract.
