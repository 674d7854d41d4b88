"""The signed record, extracts and receipts. Their format is in `documents.record`."""
