import reporting.commission.evidence.receivers  # noqa: F401
