"""What users read has US spelling and the filings' terms. Names in code, routes and keys are not held to that."""

import ast
import re
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BRITISH = (
    r"\w*(?:author|organ|recogn|summar|normal|minim|maxim|final|priorit|util|item|capital|penal|standard|real|special"
    r"|custom|categor|synchron|initial|random|annual|amort|optim|apolog|emphas|neutral)is(?:e[ds]?|ing|ations?)"
    r"|\w*(?:col|hon|fav|behavi|neighb|lab|endeav)our\w*|(?:cancel|label|model|total|signal|travel|level)l(?:ed|ing)"
    r"|programmes?|judgements?|acknowledgements?|licences?|defence|offences?|practis\w+|analys(?:ed?|ing)|centre[ds]?"
    r"|metres?|cheques?|grey|whilst|amongst|towards|afterwards|(?:mis)?spelt|learnt|fulfils?|enrol(?:s|ment)?"
    r"|instalments?|per cent|set-up|dear(?:er|est)|(?:un)?ticked|tick (?:this|the|each|it)"
)
OURS = r"(?:un)?seat(?:s|ed|ing)?|cut(?:s|ting)?(?! (?:off|short))|pointers?"
UNWANTED = re.compile(rf"(?<![\w./`-])(?:{BRITISH}|{OURS})(?![\w/`=-]|\.\w)", re.IGNORECASE)
QUOTED = re.compile(r""""([^"\n]*)"|'([^'\n]*)'|`([^`]*)`""")


def sentences(strings):
    """A lone word in lower case is a key."""
    return [each for each in strings if " " in each or each.istitle()]


def quoted(code):
    return sentences(re.sub(r"\$\{.*?\}", "", "".join(each)) for each in QUOTED.findall(code))


def of_template(source):
    source = re.sub(r"\{#.*?#\}|\{% comment %\}.*?\{% endcomment %\}", "", source, flags=re.DOTALL)
    tags = re.compile(r"\{%.*?%\}|\{\{.*?\}\}")
    markup = tags.sub(" ", source)
    return [
        *(each for tag in tags.findall(source) for each in quoted(tag)),
        *re.findall(r'counted:"(.*?)"', source),
        *re.findall(r'(?:title|label|alt|placeholder|announce)="(.*?)"', markup),
        *re.sub(r"<[^>]*>", " ", markup).splitlines(),
    ]


def of_python(source):
    if not UNWANTED.search(source):
        return []
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    constants = (node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings)
    return [
        *sentences(each for each in constants if isinstance(each, str)),
        *re.findall(r'counted\(.*?"(\w+)"\)', source),
    ]


def of_script(source):
    return quoted(re.sub(r"(?m)(?:^| )//.*|(?s:/\*.*?\*/)", "", source))


def of_toml(source):
    return [*quoted(source), *re.findall(r"#(.*)", source)]


READERS = {".html": of_template, ".txt": of_template, ".py": of_python, ".js": of_script, ".toml": of_toml}
NAMES_ONLY = ("aliases/*", "migrations/*", "vendor/*", "models/__init__.py", "manual/sections.py")


def unwanted_in(suffix, source):
    return [text.strip() for text in READERS[suffix](source) if UNWANTED.search(text)]


def test_users_read_us_spelling_and_the_filings_terms():
    packages = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"]["wheel"]
    found = [
        f"{path.relative_to(ROOT)}: {text}"
        for folder in (*packages["packages"], "templates", "static")
        for path in sorted((ROOT / folder).rglob("*"))
        if path.suffix in READERS and not any(map(path.match, NAMES_ONLY))
        for text in unwanted_in(path.suffix, path.read_text(encoding="utf-8"))
    ]
    assert not found, "\n".join(found)


@pytest.mark.parametrize(
    ("suffix", "words", "code"),
    [
        (".html", "<p>{{ name }} has a seat.</p>", """<a href="{% url 'auction:seat' seat.id %}" name="seat">"""),
        (".py", 'say(f"{name} is not authorised.")', '"""Its seat."""\nseat = body["cut"]  # cancelled'),
        (".js", "say(`A cut of ${n}`);", "say(`${seat} bids`); // Its 'own seat'"),
        (".toml", "most = 1  # for the programme", "volume_cuts = true"),
    ],
)
def test_words_are_told_from_code(suffix, words, code):
    assert unwanted_in(suffix, words) and not unwanted_in(suffix, code)
