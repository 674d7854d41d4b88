"""The commission's work: reviewing, the report and the record."""

import aliases

aliases.keep(__name__)
