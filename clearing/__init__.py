"""The auction rules as pure functions: no Django, no time of day, no I/O."""

import aliases

aliases.keep(__name__)
