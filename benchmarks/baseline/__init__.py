"""The least that this stack can do, against which confirming and closing are measured."""
