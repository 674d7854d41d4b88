"""What changes an auction. Each service is one transaction that locks, changes, records and tells."""
