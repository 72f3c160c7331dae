"""The manual is true: its examples run as printed, and its links lead somewhere.

A page's blocks run in order, in one namespace, and in one folder that has only `docs/data`'s maps:

- `python` is executed, and `pycon` is a doctest.
- In `console` and `sh`, each of our commands must succeed. Other programs are left alone.
- In `console`, the lines under a `$` command are its standard output.

Shown output may have `...` for any text, and its spacing is not compared. A block that cannot run
here has `<!-- not run: the reason -->` on the line above it.
"""

import doctest
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import matplotlib
import pytest
from matplotlib import pyplot

import arrangement
import momhist
from arrangement import command as arrangement_command
from momhist import cli
from tests.momhist.cli.running import run

ROOT = Path(__file__).parents[1]
MAINS = {"momhist": cli.main, "arrangement": arrangement_command.main}
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
MODULES_WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ("arrangement", "momhist")
    for path in sorted((ROOT / package).rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]
LENIENT = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
FENCE = re.compile(
    r"^(?P<excuse><!-- not run: .+? -->\n+)?"
    r"(?P<indent> *)```(?P<language>\w*)\n(?P<code>(?s:.*?))^ *```$",
    re.MULTILINE,
)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


class Block(NamedTuple):
    language: str
    code: str
    line: int
    """How many lines of the page come before the code."""


def blocks(page, only_runnable=True):
    text = page.read_text(encoding="utf-8")
    for match in FENCE.finditer(text):
        if not (only_runnable and match["excuse"]):
            code = re.sub(f"(?m)^{match['indent']}", "", match["code"])
            yield Block(match["language"], code, text.count("\n", 0, match.start("code")))


def run_page(page):
    namespace = {"__name__": "__main__"}
    for block in blocks(page):
        if block.language == "python":
            exec(compile("\n" * block.line + block.code, page, "exec"), namespace)
        elif block.language == "pycon":
            parser = doctest.DocTestParser()
            test = parser.get_doctest(block.code, {}, page.name, str(page), block.line)
            test.globs = namespace
            run_doctest(test)
        elif block.language in ("console", "sh"):
            for line, shown in shell_lines(block):
                run_shell_line(line, shown)


def run_doctest(test):
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=LENIENT)
    if runner.run(test, out=report.append, clear_globs=False).failed:
        pytest.fail("".join(report), pytrace=False)


def shell_lines(block):
    """Return each line that is typed, with the output shown for it."""
    code = block.code.replace("\\\n", " ")
    if block.language == "sh":
        return [(line.removeprefix("$ "), "") for line in code.splitlines()]
    return [entry.partition("\n")[::2] for entry in re.split(r"(?m)^\$ ", code)[1:]]


def run_shell_line(line, shown):
    for command in line.split("&&"):
        words = shlex.split(command.replace("python -m ", ""), comments=True)
        if not ((words and words[0] in MAINS) or re.search(r"[|;] *momhist ", command)):
            continue
        needs_more = {"|", ";", "<", ">", "--scheduler"}.intersection(words)
        assert not needs_more, f"{line}: this needs a shell or a cluster, so mark it as not run"
        result = run(*words[1:], main=MAINS[words[0]])
        assert result.status == 0, f"{line}\n{result.err}"
        if shown.strip() and not doctest.OutputChecker().check_output(shown, result.out, LENIENT):
            pytest.fail(f"{line}\nShown:\n{shown}\nPrinted:\n{result.out}", pytrace=False)


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.+)$", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Return the file and the anchor of each relative link and image."""
    text = re.sub(r"`[^`\n]*`", "", prose(page))
    targets = re.findall(r'(?:\]\(|\b(?:src|href)=")([^\s)"]+)', text)
    parts = (target.partition("#") for target in targets if not re.match(r"\w+:", target))
    return [((page.parent / (name or page.name)).resolve(), anchor) for name, _, anchor in parts]


def broken_links(page):
    return [
        (path.name, anchor)
        for path, anchor in links(page)
        if not path.exists() or (anchor and path.suffix == ".md" and anchor not in anchors(path))
    ]


@pytest.fixture(autouse=True)
def _new_folder(tmp_path, monkeypatch):
    for path in ROOT.glob("docs/data/*.geojson"):
        shutil.copy(path, tmp_path)
    shutil.copytree(ROOT / "docs/data", tmp_path / "docs/data")  # The README is at the top.
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    matplotlib.use("agg")
    yield
    pyplot.close("all")


@each_page
def test_the_examples_run_as_printed(page):
    run_page(page)


@pytest.mark.parametrize("module", MODULES_WITH_EXAMPLES)
def test_the_docstring_examples_run_as_printed(module):
    tests = [test for test in doctest.DocTestFinder().find(import_module(module)) if test.examples]
    assert tests
    for test in tests:
        run_doctest(test)


@each_page
def test_the_links_and_images_resolve(page):
    assert broken_links(page) == []


@pytest.mark.parametrize(
    ("package", "pages"),
    [(momhist, ["reference", "questions", "input"]), (arrangement, ["arrangement-reference"])],
)
def test_the_reference_has_every_public_name_and_attribute(package, pages):
    reference, *manual = (prose(ROOT / "docs" / f"{name}.md") for name in pages)
    assert set(package.__all__) <= code_words(reference)
    for kind in (getattr(package, name) for name in package.__all__):
        if isinstance(kind, type) and not issubclass(kind, Exception):
            names = [*vars(kind), *getattr(kind, "__annotations__", ())]
            public = {name for name in names if not name.startswith("_")}
            assert public <= code_words("".join([reference, *manual])), kind


def code_words(text):
    return set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", text))))


@pytest.mark.parametrize(
    "text",
    [
        "```python\nassert 1 + 1 == 3\n```",
        "```pycon\n>>> 1 + 1\n3\n```",
        "1. In a list:\n\n   ```pycon\n   >>> 1 + 1\n   3\n   ```",
        "```sh\npip install . && momhist analyze absent.csv\n```",
        "```console\n$ momhist analyze --example weber\n...124 shapes...\n```",
        "```sh\narrangement borders absent.gpkg -o out.gpkg\n```",
        "```console\n$ cat absent.csv | momhist analyze -\n```",
    ],
)
def test_a_wrong_example_is_caught_unless_it_is_marked(text, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(text)
    with pytest.raises((AssertionError, pytest.fail.Exception)):
        run_page(page)
    page.write_text(re.sub(r"(?m)^ *```\w", r"<!-- not run: wrong -->\n\g<0>", text))
    run_page(page)


def test_a_wrong_link_is_caught(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `b`?\n[1](#a-b) [2](page.md#c) ![3](d.png) [4](https://example.org)")
    assert broken_links(page) == [("page.md", "c"), ("d.png", "")]
