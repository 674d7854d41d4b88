"""Signals whose receivers answer."""

from typing import Any

from django.dispatch import Signal


def answers(signal: Signal, sender: type, **arguments: Any) -> list[Any]:
    """Send it, and give what its receivers return, other than None or an empty text."""
    return [answer for _, answer in signal.send(sender, **arguments) if answer not in (None, "")]


def joined_answers(signal: Signal, sender: type, **arguments: Any) -> list[Any]:
    """For receivers that each return a list."""
    return [each for answer in answers(signal, sender, **arguments) for each in answer]
