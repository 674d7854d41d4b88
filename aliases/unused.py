"""Released names that Downtick itself does not use. They import nothing of it."""

from uuid import UUID

ROUTINE = ("bid-confirmed", "bid-refused", "round-published", "round-closed", "message")
NO_SUCH_MAILBOX = b"5.1."
SPELLINGS = (lambda value: UUID(str(value)), lambda value: UUID(str(value)).hex, str)
