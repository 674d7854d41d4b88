"""axe-core at WCAG 2.2 AA. With SCREENSHOTS set to a folder, each page that is checked is also saved there."""

import os

from axe_playwright_python.sync_playwright import Axe

WCAG_22_AA = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], "resultTypes": ["violations"]}
SCREENS = {"phone": {"width": 390, "height": 800}, "desktop": {"width": 1280, "height": 900}}
# A table of class `wide` is meant to scroll.
CUT_TABLES = """[...document.querySelectorAll(".scroll:not(:has(table.wide))")]
    .filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.ariaLabel)"""


def faults_of(page, name, audit=True):
    violations = Axe().run(page, options=WCAG_22_AA).response["violations"] if audit else []
    found = [f"{name}: {violation['id']} at {violation['nodes'][0]['target']}" for violation in violations]
    for screen, viewport in SCREENS.items():
        page.set_viewport_size(viewport)
        if page.evaluate("document.documentElement.scrollWidth") > viewport["width"]:
            found.append(f"{name}: wider than a {screen}")
        if screen == "desktop":
            found += [f"{name}: the table “{label}” is cut off on a desktop" for label in page.evaluate(CUT_TABLES)]
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{name.replace('/', '')}-{screen}.png", full_page=True)
    return found


def assert_accessible(page, name, audit=True):
    page.wait_for_load_state()
    faults = faults_of(page, name, audit)
    assert not faults, "\n".join(faults)
