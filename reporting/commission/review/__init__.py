"""From the close to the release: the manager's findings, the decision and the notices."""
