"""How changes of people reach the apps above this one. Each is sent inside the transaction that makes it so."""

from django.dispatch import Signal

invitation_accepted = Signal()  # invitation=, actor=. A receiver may refuse by raising DomainError.
person_joined = Signal()  # company=, person=, actor=, access=
access_changed = Signal()  # company=, person=, actor=, access=
person_left = Signal()  # company=, person=, actor=
company_renamed = Signal()  # company=, was=, actor=. A receiver may refuse by raising DomainError.
company_emptied = Signal()  # company=, actor=, before its last person leaves. A receiver may refuse likewise.

# A question, which changes nothing: with company= and person=, receivers return sentences on what leaving would mean.
leaving_asked = Signal()
