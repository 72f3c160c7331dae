"""Sides that time what a user waits for: a whole command, or a page in a browser."""

import atexit
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from tempfile import mkdtemp
from time import perf_counter

from benchmarks.sizes import sized
from benchmarks.trials import Run

ROOT = Path(__file__).resolve().parents[1]
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
_NOTE_THE_MAP = """new MutationObserver(() => {
    if (document.querySelector("#map[aria-busy=false]")) window.drawnAt ??= performance.now();
}).observe(document, { subtree: true, attributeFilter: ["aria-busy"] })"""


@cache
def folder() -> Path:
    """Return a folder for the commands' files, which lasts as long as this process."""
    path = mkdtemp()
    atexit.register(shutil.rmtree, path)
    return Path(path)


@contextmanager
def python(*arguments: str, first_run: bool = False) -> Iterator[Callable[[], Run]]:
    """Time Python from its start to its exit. A first run finds numba's cache empty.

    An untimed run gives every module its bytecode, as pip does when it installs one.
    """
    environment = os.environ | {"PYTHONPYCACHEPREFIX": str(folder() / "bytecode")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    command = [sys.executable, *arguments]

    def run() -> Run:
        if first_run:
            environment["NUMBA_CACHE_DIR"] = mkdtemp(dir=folder())
        start = perf_counter()
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        seconds = perf_counter() - start
        if done.returncode:
            raise SystemExit(f"python {' '.join(arguments)} failed:\n{done.stderr}")
        return Run(seconds)

    run()
    yield run


def checkout(commit: str) -> Path | None:
    """Return a folder with the packages as they were at a commit, if git has it."""
    command = ["git", "archive", "-o", str(archive := folder() / f"{commit}.zip"), commit]
    if not shutil.which("git") or subprocess.run(command, cwd=ROOT, capture_output=True).returncode:
        return None
    shutil.unpack_archive(archive, folder() / commit)
    return folder() / commit


@contextmanager
def repeating(setup: str, statement: str, packages: Path = ROOT) -> Iterator[Callable[[], Run]]:
    """Time a statement in a lasting process that imports from a folder, after untimed runs."""
    script = (
        f"import sys, timeit, statistics; {setup}\n"
        f"for _ in sys.stdin: print(statistics.median(timeit.repeat({statement!r}, "
        "number=1, repeat=3, globals=globals())), flush=True)"
    )
    pipes = dict.fromkeys(["stdin", "stdout"], subprocess.PIPE)
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=packages, text=True, **pipes
    ) as child:

        def run() -> Run:
            print(file=child.stdin, flush=True)
            return Run(float(child.stdout.readline()))

        for _ in range(sized(10, tiny=0)):  # Until every kernel is compiled.
            run()
        yield run


def has_browser() -> bool:
    return bool(shutil.which("chromium") and find_spec("playwright"))


@contextmanager
def browser() -> Iterator[Callable[[Path], Run]]:
    """Yield a function that times a page in a new tab, from opening it until its map is whole."""
    from playwright.sync_api import sync_playwright

    def open_page(page: Path) -> Run:
        with chromium.new_context(offline=True) as context:
            tab = context.new_page()
            tab.add_init_script(_NOTE_THE_MAP)
            tab.goto(page.as_uri())
            return Run(tab.wait_for_function("() => window.drawnAt").json_value() / 1000)

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=_QUIET)
        yield open_page
        chromium.close()
