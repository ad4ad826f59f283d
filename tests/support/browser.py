"""A real Chromium on the live server. A script error or a breach of the content security policy fails the test."""

import asyncio
import shutil
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest
from django.conf import settings
from django.contrib.staticfiles.handlers import StaticFilesHandler
from django.core.signals import request_finished, request_started
from django.db import connections
from django.test import Client

from tests.support.processes import wait_for
from tests.support.skips import program

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-domain-reliability",
    "--disable-gpu",
    "--disable-sync",
    "--no-pings",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
]
FEWER_PROCESSES = ["--in-process-gpu", "--enable-features=NetworkServiceInProcess2"]
# Without RenderDocument a page keeps the frame of the last, and costs a sixth less. This list takes the place of
# Playwright's own, so the others are those of its list that bear on going from page to page.
FEATURES_OFF = "RenderDocument,AvoidUnnecessaryBeforeUnloadCheckSync,AvoidCorsURLLoaderRestartOnRedirect,PaintHolding"
PATIENCE = 60_000  # ms
DESKTOP = {"width": 1280, "height": 800}
PHONE = {"width": 375, "height": 700}
# Preloading would copy the style sheets inline, which the content security policy refuses.
RUN_AXE = """
    const slight = axe._audit.rules.filter(({ impact }) => ["minor", "moderate"].includes(impact));
    const rules = Object.fromEntries(slight.map(({ id }) => [id, { enabled: false }]));
    const { violations } = await axe.run({ rules, resultTypes: ["violations"], preload: false, selectors: false });
    return violations.flatMap(({ help, nodes }) => nodes.map(({ html }) => `${help}: ${html}`));
"""
LEGIBLE = 11  # px
MEASURE_LETTERING = """() => {
    const pictures = [...document.querySelectorAll("figure img[src^='data:image/svg']")].map((img) => {
        // Read as text: a parsed copy would have inline styles, which the content security policy refuses.
        const svg = atob(img.src.split(",")[1]);
        const sizes = [...svg.matchAll(/font(?:-size)?(?:: |=")([0-9.]+)/g)].map((found) => Number(found[1]));
        if (!sizes.length) return 0; // a picture with no text
        const drawnWidth = Number(svg.match(/viewBox="0 0 ([0-9.]+)/)[1]);
        return (Math.min(...sizes) * img.getBoundingClientRect().width) / drawnWidth;
    });
    const inline = [...document.querySelectorAll("main svg:has(text)")].map((svg) => {
        const sizes = [...svg.querySelectorAll("text")].map((text) => parseFloat(getComputedStyle(text).fontSize));
        return (Math.min(...sizes) * svg.getBoundingClientRect().width) / svg.viewBox.baseVal.width;
    });
    // A graph in a closed part of the page has no size.
    return [...pictures, ...inline].filter(Boolean).map((size) => Math.round(size * 10) / 10);
}"""


def pytest_addoption(parser):
    parser.addoption("--pictures", type=Path, help="tests/web/test_every_page.py: a folder for a picture of each page")


@contextmanager
def _inside(loop):
    """Playwright leaves its event loop marked as running, which other tests must not meet.

    Under a running loop Django would refuse queries, and would open a second connection.
    """
    connection = connections["default"]
    asyncio._set_running_loop(loop)
    connections["default"] = connection
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        try:
            yield
        finally:
            asyncio._set_running_loop(None)


@pytest.fixture(scope="session")
def _chromium():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE)
    # The shell is the same engine without a browser's windows, and much lighter.
    path = shutil.which("chromium-headless-shell") or program("chromium", "chromium-browser", "google-chrome")
    playwright = sync_playwright().start()
    flags = [*QUIET, *FEWER_PROCESSES, f"--disable-features={FEATURES_OFF}"]
    browser = playwright.chromium.launch(executable_path=path, args=flags)
    loop = asyncio.get_running_loop()
    asyncio._set_running_loop(None)
    yield browser, loop
    with _inside(loop):
        browser.close()
        playwright.stop()


@pytest.fixture
def browser_errors():
    """What the browser complained of. A test that causes errors on purpose clears the list."""
    errors = []
    yield errors
    assert not errors, "\n".join(errors)


@pytest.fixture
def _static_files_are_kept(monkeypatch):
    """Otherwise the browser asks again for some twenty files at every page."""
    serve = StaticFilesHandler.serve

    def serve_to_keep(handler, request):
        response = serve(handler, request)
        response["Cache-Control"] = "max-age=3600"
        return response

    monkeypatch.setattr(StaticFilesHandler, "serve", serve_to_keep)


@pytest.fixture
def _requests_end_first(transactional_db):
    """The server may still be at a page's last poll or save, and must be done before the tables are emptied."""
    busy = set()

    def begin(**signal):
        if threading.current_thread() is not threading.main_thread():
            busy.add(threading.current_thread())

    def end(**signal):
        busy.discard(threading.current_thread())

    request_started.connect(begin)
    request_finished.connect(end)
    yield
    wait_for(lambda: not any(thread.is_alive() for thread in busy.copy()))
    request_started.disconnect(begin)
    request_finished.disconnect(end)


@pytest.fixture
def page(_chromium, _static_files_are_kept, live_server, _requests_end_first, settings, browser_errors):
    """A tab with no cookies. Addresses may be relative, and links in e-mails lead to the live server."""
    browser, loop = _chromium
    settings.SITE_URL = live_server.url
    with _inside(loop):
        context = browser.new_context(
            base_url=live_server.url,
            viewport=DESKTOP,
            locale="en-GB",
            reduced_motion="reduce",
            permissions=["clipboard-read", "clipboard-write"],
        )
        context.set_default_timeout(PATIENCE)
        context.on("weberror", lambda error: browser_errors.append(str(error.error)))
        context.on("console", lambda message: _is_fault(message) and browser_errors.append(message.text))
        yield context.new_page()
        context.close()


def _is_fault(message):
    """The portal's refusals (4xx) are answers, unless it is a static file that is missing."""
    refused = "responded with a status of 4" in message.text and settings.STATIC_URL not in message.location["url"]
    return message.type == "error" and not refused


def sign_in(page, user):
    """Become this person at once, without the sign-in page."""
    client = Client()
    client.force_login(user)
    name = settings.SESSION_COOKIE_NAME
    page.context.add_cookies([{"name": name, "value": client.cookies[name].value, "url": settings.SITE_URL}])


def assert_accessible(page):
    if not page.evaluate("'seriousFindings' in window"):
        from axe_playwright_python.base import AXE_SCRIPT

        # Later pages get it from the browser, which then compiles it once.
        script = f"window.seriousFindings = async () => {{ if (!window.axe) {{ {AXE_SCRIPT} }} {RUN_AXE} }}; 0"
        page.context.add_init_script(script)
        page.evaluate(script)
    findings = page.evaluate("seriousFindings()")
    assert not findings, "\n".join([page.url, *findings])


def give_addresses(page):
    """Fill in the addresses that a dispatch asks for."""
    for box in page.locator("textarea[name^=address-]").all():
        box.fill("1 Standards Road")


def report_nothing(page):
    """Fill in form B.1 or B.2 for a package that is as it should be."""
    give_addresses(page)
    in_order = page.locator("[name=in_order][value=yes]")
    for answer in in_order.all() or page.get_by_role("radio", name="No", exact=True).all():
        answer.check()


def graph_lettering(page):
    """The height in pixels of the smallest text of each graph, as the browser shows it."""
    return page.evaluate(MEASURE_LETTERING)


def assert_fits_phone(page):
    size = page.viewport_size
    page.set_viewport_size(PHONE)
    width = page.evaluate("document.documentElement.scrollWidth")
    lettering = graph_lettering(page)
    page.set_viewport_size(size)
    assert width <= PHONE["width"], f"{page.url} is {width} px wide on a phone"
    assert all(size >= LEGIBLE for size in lettering), f"{page.url} has graphs lettered in {lettering} px on a phone"
