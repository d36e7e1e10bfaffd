"""Chromium against a real server. These tests use no Django in their own process."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.conftest import skip_unless_ci
from tools.site import PASSWORD

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        skip_unless_ci("Chromium is not on PATH, and CHROMIUM is not set")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def sign_in(browser, url):
    """Opens a signed-in page. The test fails if the console shows an error."""
    contexts, errors = [], []

    def note(message):
        # Chromium notes the status of an error page itself, which some tests open on purpose.
        own_status = "the server responded with a status" in message.text and "/static/" not in message.location["url"]
        if message.type == "error" and not own_status:
            errors.append(message.text)

    def sign_in(username, **options):
        contexts.append(browser.new_context(**{"base_url": url, "locale": "en-GB"} | options))
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.on("console", note)
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.goto("/sign-in/")
        if username:
            page.fill("[name=username]", username)
            page.fill("[name=password]", PASSWORD)
            page.press("[name=password]", "Enter")
            page.wait_for_url("/")
        return page

    yield sign_in
    for context in contexts:
        context.close()
    assert errors == []
