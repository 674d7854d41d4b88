"""The forms that set up an auction and send its messages."""
