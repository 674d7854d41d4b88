"""Nothing is wired by importing it, and nothing that the lists or the templates should name is left out."""

import re
from importlib import import_module

from django.template.loader import get_template

from downtick import wiring
from harness.services import ROOT

APPS = ("accounts", "applications", "auction", "backbone", "bidding", "contracts", "downtick", "programs", "reporting")
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path.read_text(encoding="utf-8")
    for app in APPS
    for path in (ROOT / app).rglob("*.py")
}
AT_IMPORT = re.compile(r"^@?(receiver|todo_source|add_tabs|jobs\.(job|add)|ticker\.(every|add)|\S+\.connect)\b", re.M)


def modules(name):
    return [import_module(module) for module in SOURCES if module.endswith(f".{name}")]


def test_no_module_registers_anything_when_it_is_imported():
    # Celery's own hooks are declared as Celery asks.
    assert [module for module, source in SOURCES.items() if AT_IMPORT.search(source)] == ["downtick.celery"]
    assert AT_IMPORT.search("import x\n@ticker.every(1)\n")


def test_every_apps_tasks_receivers_and_tabs_are_listed():
    assert {module.register for module in modules("tasks")} == set(wiring.TASKS)
    assert {module.register for module in modules("receivers")} == set(wiring.RECEIVERS)
    for name, listed in (("TABS", wiring.TABS), ("TODOS", wiring.TODOS)):
        declared = [each for module in modules("navigation") + modules("tabs") for each in getattr(module, name, [])]
        assert set(declared) == set(listed)


def test_every_signal_is_in_its_apps_events():
    declaring = {module for module, source in SOURCES.items() if "= Signal(" in source}
    assert declaring and {module.rpartition(".")[2] for module in declaring} == {"events"}


def test_every_template_that_another_names_exists():
    pages = [path.read_text(encoding="utf-8") for path in (ROOT / "templates").rglob("*.html")]
    named = {name for page in pages for name in re.findall(r'{% (?:include|extends|shared) "([^"]+\.html)"[ %]', page)}
    assert len(named) > 50 and all(map(get_template, named))
