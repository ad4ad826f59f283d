"""Take the manual's screenshots from a fresh demo: `.venv/bin/python docs/screenshots.py`, with chromium installed."""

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
from playwright.sync_api import Page, sync_playwright

IMAGES = Path(__file__).parent / "images"
# The picture's name, who signs in, and the links that they follow.
SHOTS = [
    ("board", "pilot", ["DEMO.PR-K6", "Board"]),
    ("tasks", "LAB-02", []),
    ("evaluation", "coordinator", ["COOMET.PR-S3", "Evaluation", "By measurand"]),
]


@contextmanager
def demo() -> Iterator[str]:
    command = [sys.executable, "-m", "kcportal", "demo", "--port", "0", "--no-browser"]
    with TemporaryDirectory() as home:
        environment = os.environ | {"KCPORTAL_HOME": home}
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
            try:
                yield next(found[0] for line in server.stdout or () if (found := re.search(r"http://\S+", line)))
            finally:
                server.terminate()


def take(page: Page, name: str, role: str, links: list[str]) -> None:
    page.goto("/")
    page.get_by_role("button", name=f"Sign in as {role}").click()
    for link in links:
        page.get_by_role("link", name=link, exact=True).first.click()
    page.wait_for_load_state("networkidle")
    banner = page.locator(".demo-banner").evaluate("banner => banner.offsetHeight")
    picture = Image.open(BytesIO(page.screenshot()))
    picture.crop((0, banner, *picture.size)).convert("RGB").quantize(128).save(IMAGES / f"{name}.png", optimize=True)


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with demo() as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        for shot in SHOTS:
            with browser.new_context(base_url=address, viewport={"width": 1280, "height": 820}) as context:
                take(context.new_page(), *shot)


if __name__ == "__main__":
    main()
