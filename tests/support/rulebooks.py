import re

from auction import rulebook


def edited(name, **values):
    """A built-in rulebook's text, with the first line of each key given a new value."""
    text = rulebook.builtin_text(name)
    for key, value in values.items():
        text, count = re.subn(rf"^{key} = .*$", f"{key} = {value}", text, count=1, flags=re.MULTILINE)
        assert count, key
    return text
