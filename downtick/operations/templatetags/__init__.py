"""The notice of a stuck auction."""
