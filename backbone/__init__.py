"""What every app stands on: the clock, locks, jobs, push, mail, forms and files. It knows nothing of auctions."""

import aliases

aliases.keep(__name__)
