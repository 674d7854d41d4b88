"""What changes an RFP: its benchmarks, its windows and its bids."""
