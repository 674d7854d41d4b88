"""What a blended price cannot know, because a release withheld it."""

from collections.abc import Sequence

from reporting.ladder import Rung


def why_estimated(rungs: Sequence[Rung]) -> str:
    bought = [rung for rung in rungs if rung.kind == "bought"]
    found = []
    if any(not rung.is_counted and rung.price is not None for rung in bought):
        found.append("A result released without its count of tranches is weighted by its target.")
    if any(rung.price is None for rung in bought):
        found.append("A result whose release gives no price to weight is left out.")
    return " ".join(found)
