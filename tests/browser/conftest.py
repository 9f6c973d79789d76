import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driving import CHROMIUM_FLAGS, Visitor, serving


@pytest.fixture(scope="session")
def browser():
    # The shell opens a new visitor a third sooner.
    path = next(filter(None, map(shutil.which, ("chromium-headless-shell", "chromium", "chromium-browser"))), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="session")
def server():
    with serving() as (address, _):
        yield address


@pytest.fixture
def visit(browser, server):
    """`visit("fit")` opens a screen as a new visitor."""
    visitors = []

    def open_screen(screen="", address=server, **window):
        visitors.append(Visitor(browser, address, screen, **window))
        return visitors[-1]

    yield open_screen
    for visitor in visitors:
        visitor.context.close()
