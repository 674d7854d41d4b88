"""Puts the verifier's modules into one HTML file.

A browser loads no module from a file on disk. So each goes into the page in a function of its own, unchanged but for
its `import` and `export` words, where an auditor can still read it.
"""

import base64
import hashlib
import posixpath
import re
from functools import cache
from pathlib import Path
from string import Template

FILE_NAME = "downtick-verifier.html"
FOLDER = Path(__file__).parent
IMPORT = re.compile(r'^import (\{[^}]*\}) from "([^"]+)";$', re.MULTILINE)
EXPORT = re.compile(r"^export ((?:async function|function|class|const) (\w+))", re.MULTILINE)


@cache
def verifier_page() -> bytes:
    """The same bytes from every installation of a release, so that two copies can be compared by hash."""
    modules: dict[str, str] = {}
    _add_module("main.js", modules)
    script, style = "\nconst modules = {};\n" + "".join(modules.values()), _read("page.css")
    # With `default-src 'none'` the browser itself keeps the page off the network. The page evaluates no text, but
    # a program that drives it, such as Playwright, does.
    policy = f"default-src 'none'; script-src {_allowing(script)} 'unsafe-eval'; style-src {_allowing(style)}"
    return Template(_read("page.html")).substitute(policy=policy, style=style, script=script).encode()


def _add_module(name: str, modules: dict[str, str]) -> None:
    """After the modules that it imports."""

    def imported(line: re.Match[str]) -> str:
        other = posixpath.normpath(posixpath.join(posixpath.dirname(name), line[2]))
        if other not in modules:
            _add_module(other, modules)
        return f'const {line[1]} = modules["{other}"];'

    source = IMPORT.sub(imported, _read(name))
    exports = ", ".join(found[2] for found in EXPORT.finditer(source))
    body = EXPORT.sub(r"\1", source)
    modules[name] = f'\nmodules["{name}"] = (() => {{\n{body}return {{ {exports} }};\n}})();\n'


def _read(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")


def _allowing(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
