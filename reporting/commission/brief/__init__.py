"""The page that heads the review and the report: whether the price is good, and what needs a closer look."""
