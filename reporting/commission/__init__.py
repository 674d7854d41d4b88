"""The commission's work: watching, reviewing, the report and the record."""
