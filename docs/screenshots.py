"""Take all the manual's pictures: `.venv/bin/python docs/screenshots.py`, with chromium installed.

Some are of a fresh demo. The tutorial's are taken while its steps are followed on an empty site.
"""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import Browser, Page, expect, sync_playwright

from docs.follow_tutorial import Reader

IMAGES = Path(__file__).parent / "images"
PATIENCE = 120_000  # ms
# The picture's name, who signs in, and the links that they follow.
DEMO_PICTURES = [
    ("board", "pilot", ["DEMO.PR-K6", "Board"]),
    ("tasks", "LAB-02", []),
    ("evaluation", "coordinator", ["COOMET.PR-S3", "Evaluation", "By measurand"]),
]
# The picture's name, and the elements at which it starts and ends.
TUTORIAL_CROPS = {
    "tutorial-protocol": ("main nav", "main summary"),
    "tutorial-ballot": ("main h2:has-text('laboratories agree')", "main table"),
    "tutorial-results": ("main .back-link", "main button:has-text('Next')"),
    "tutorial-board": ("header a:has-text('DEMO')", "main p:has-text('It is on its way')"),
    "tutorial-checks": ("main h1", "main ol"),
    "tutorial-equivalence": ("main h2", "main p:has-text('The reference value is')"),
}
MARGIN = 12  # px


@contextmanager
def site(*words: str) -> Iterator[str]:
    """Run this command of the portal in an empty data folder, and give the first link that it prints."""
    command = [sys.executable, "-m", "kcportal", *words, "--port", "0"]
    environment = os.environ.copy()
    # They would lead to the database or the mail server of a real site.
    for name in os.environ:
        if name.startswith("KCPORTAL_") or name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL"):
            del environment[name]
    with TemporaryDirectory() as home:
        environment["KCPORTAL_HOME"] = home
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
            try:
                yield next(found[0] for line in server.stdout or () if (found := re.search(r"http://\S+", line)))
            finally:
                server.terminate()


def new_window(browser: Browser, width: int) -> Page:
    page = browser.new_page(viewport={"width": width, "height": 820}, locale="en-GB", reduced_motion="reduce")
    page.set_default_timeout(PATIENCE)
    return page


def save(screenshot: bytes, name: str, top: float, bottom: float) -> None:
    picture = Image.open(BytesIO(screenshot)).convert("RGB")
    picture = picture.crop((0, top, picture.width, min(bottom, picture.height)))
    picture.quantize(128).save(IMAGES / f"{name}.png", optimize=True)


def edge(page: Page, selector: str, side: str) -> float:
    """How far the top or bottom of the first such element is from the top of the page."""
    return float(page.locator(selector).first.evaluate(f"each => each.getBoundingClientRect().{side} + scrollY"))


def take_of_demo(browser: Browser) -> None:
    with site("demo", "--no-browser") as address:
        for name, role, links in DEMO_PICTURES:
            with new_window(browser, 1280) as page:
                page.goto(address)
                page.get_by_role("button", name=f"Sign in as {role}").click()
                for link in links:
                    page.get_by_role("link", name=link, exact=True).first.click()
                page.wait_for_load_state("networkidle")
                top, bottom = edge(page, ".demo-banner", "bottom"), edge(page, ".page-body > :last-child", "bottom")
                save(page.screenshot(), name, top, bottom + MARGIN)


def take_of_step(page: Page, name: str) -> None:
    first, last = TUTORIAL_CROPS[name]
    page.wait_for_load_state("networkidle")
    top, bottom = edge(page, first, "top"), edge(page, last, "bottom")
    save(page.screenshot(full_page=True), name, top - MARGIN, bottom + MARGIN)


def take_of_tutorial(browser: Browser) -> None:
    with site("serve") as first_link, new_window(browser, 1000) as usual, new_window(browser, 1000) as private:
        usual.goto(first_link)
        Reader(usual, private, take_picture=take_of_step).follow()


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        take_of_tutorial(browser)
        take_of_demo(browser)


if __name__ == "__main__":
    main()
