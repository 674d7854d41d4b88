"""The public site: calendar, documents, data, questions and results."""
