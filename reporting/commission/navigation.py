import reporting.commission.watch.navigation  # noqa: F401
