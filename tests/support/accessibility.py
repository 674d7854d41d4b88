"""axe-core at WCAG 2.2 AA, at both widths. With SCREENSHOTS set to a folder, each page is also saved there."""

import os

from axe_playwright_python.sync_playwright import Axe

WCAG_22_AA = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], "resultTypes": ["violations"]}
SCREENS = {"phone": {"width": 390, "height": 800}, "desktop": {"width": 1280, "height": 900}}
VIOLATIONS = """options => axe.run(options)
    .then(found => found.violations.map(each => `${each.id} at ${each.nodes[0].target}`))"""
# A table of class `wide` is meant to scroll.
CUT_TABLES = """[...document.querySelectorAll(".scroll:not(:has(table.wide))")]
    .filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.ariaLabel)"""


def faults_of(page, name, audit=True):
    found = []
    if audit:
        page.evaluate(Axe().axe_script)
    for screen, viewport in SCREENS.items():
        page.set_viewport_size(viewport)
        if audit:
            found += [f"{name} on a {screen}: {violation}" for violation in page.evaluate(VIOLATIONS, WCAG_22_AA)]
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
