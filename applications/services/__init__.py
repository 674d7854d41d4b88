"""What changes an application. Each service is one transaction that locks, changes, records and tells."""
