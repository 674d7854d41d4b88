import reporting.commission.evidence.navigation
import reporting.commission.review.navigation
import reporting.commission.watch.navigation  # noqa: F401
