"""A screenshot of the explorer. It needs playwright and Chromium."""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import momhist
from docs.pictures.momhist_pictures import WEBER
from docs.pictures.saving import shrink


def draw(folder: Path) -> None:
    """Write explorer.png into `folder`."""
    names = ("chromium", "chromium-browser", "google-chrome")
    chromium, path = next(filter(None, map(shutil.which, names)), None), folder / "explorer.png"
    if chromium is None:
        sys.exit(f"No Chromium is on PATH, so {path} was not drawn. The other pictures were.")
    from playwright.sync_api import sync_playwright

    page = momhist.explore(momhist.analyze(momhist.read(WEBER)), name="weber")
    with TemporaryDirectory() as scratch, sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-gpu"]
        browser = playwright.chromium.launch(executable_path=chromium, args=quiet)
        tab = browser.new_page(offline=True, viewport={"width": 1200, "height": 1030})
        tab.goto(page.save(Path(scratch) / "page.html").as_uri())
        tab.locator("#map[aria-busy=false]").wait_for()
        tab.screenshot(path=path)
        browser.close()
    shrink(path)
