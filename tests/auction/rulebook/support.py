import pytest
from hypothesis import settings

from auction.rulebook import RulebookError, builtin_text, load

CLOCKS = ["firstenergy-2008", "firstenergy", "aes-ohio", "aep-ohio"]

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)


def edited(old, new, name="firstenergy-2008"):
    text = builtin_text(name)
    assert old in text
    return text.replace(old, new, 1)


def problems(text, read=load):
    with pytest.raises(RulebookError) as refusal:
        read(text)
    return refusal.value.problems
