"""Released names that Downtick itself does not use. They import nothing of it."""

ROUTINE = ("bid-confirmed", "bid-refused", "round-published", "round-closed", "message")
NO_SUCH_MAILBOX = b"5.1."
