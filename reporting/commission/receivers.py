import reporting.commission.evidence.receivers
import reporting.commission.review.receivers  # noqa: F401
