"""What the manual points at exists."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCED = re.compile(r"^ *```.*?^ *```", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?![a-z]+:)([^)\s]+)\)")
NAMED_TEST = re.compile(r"`([\w/]+\.py)::(\w+)`")


def prose(page):
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    for link in LINK.findall(prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors(target)):
            yield link


def missing_tests(page):
    for path, name in NAMED_TEST.findall(prose(page)):
        module = ROOT / "tests" / path
        if not module.exists() or f"def {name}(" not in module.read_text(encoding="utf-8"):
            yield f"{path}::{name}"


def test_every_relative_link_resolves():
    assert [f"{page.name}: {link}" for page in PAGES for link in broken_links(page)] == []


def test_every_test_that_covers_a_filing_exists():
    page = ROOT / "docs/reference/filings.md"
    assert len(NAMED_TEST.findall(prose(page))) == prose(page).count(".py::") > 0
    assert list(missing_tests(page)) == []


def test_what_points_nowhere_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# A `title`\n[a](#a-title) [b](page.md#gone) [c](gone.md) [d](https://example.com/gone)\n"
        "`docs/test_references.py::prose` `docs/test_references.py::test_gone` `gone.py::test_gone`\n"
    )
    assert list(broken_links(page)) == ["page.md#gone", "gone.md"]
    assert list(missing_tests(page)) == ["docs/test_references.py::test_gone", "gone.py::test_gone"]
