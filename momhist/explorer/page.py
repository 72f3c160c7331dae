"""The template, the style, the script and the results, joined into one file."""

import base64
import gzip
import hashlib
import html
import json
import os
import re
from collections import Counter
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import jinja2

from momhist.analysis.result import Analysis
from momhist.classes import MEANINGS
from momhist.explorer.contents import BANDS, Contents
from momhist.formatting import plural
from momhist.plots import palette
from momhist.plots.captions import headline
from momhist.storage import Stored

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.MULTILINE)


@dataclass(frozen=True, repr=False)
class Page(Stored):
    """The web page that `explore` makes.

    It needs no server and no network, and a notebook shows it inline.

    Attributes:
        html: The whole page, with its script, its style and the sample's values.

    Examples:
        >>> import momhist
        >>> page = momhist.explore(momhist.analyze([1, 2, 2, 3, 5, 8]), rules=["ucv"])
        >>> page.html.lower().startswith("<!doctype html>")
        True
    """

    html: str

    def __repr__(self) -> str:
        return f"<Page of {len(self.html) / 1000:,.0f} kB: save it, or show it in a notebook>"

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the page to a file, replacing any that is there.

        Args:
            path: The file's path. A leading `~` is the home folder.

        Returns:
            The path that was written.

        Raises:
            OSError: If the file cannot be written.

        Examples:
            >>> import momhist
            >>> page = momhist.explore(momhist.analyze([1, 2, 2, 3, 5, 8]), rules=["ucv"])
            >>> page.save("bins.html").exists()
            True
        """
        path = Path(path).expanduser()
        path.write_text(self.html, encoding="utf-8", newline="")
        return path

    def _repr_html_(self) -> str:
        # A frame keeps the page's style and script apart from the notebook's.
        return (
            f'<iframe title="momhist explorer" srcdoc="{html.escape(self.html)}" '
            'sandbox="allow-scripts allow-downloads" allow="clipboard-write *" '
            'style="width: 100%; height: 1000px; border: 0"></iframe>'
        )


def render(analysis: Analysis, name: str | None, contents: Contents) -> Page:
    columns, script = contents.columns, "".join(_modules("main.js", {}).values())
    results = json.dumps(contents.document, separators=(",", ":"), allow_nan=False)
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    page = environment.from_string(_asset("page.html.jinja")).render(
        # A file's name can hold bytes that are no text.
        name=str(name or "").encode(errors="replace").decode(),
        headline=headline(analysis),
        notes=[*_left_out(analysis, len(columns["bins"])), *_zone(contents), *analysis.notes],
        options=analysis.options,
        units=contents.units,
        palette=palette,
        meanings=MEANINGS,
        tally=dict(sorted(Counter(map(chr, columns["letter"].tolist())).items())),
        bin_numbers=sorted(set(columns["bins"].tolist())),
        bands={share: analysis.band(share) for share in BANDS},
        style=_asset("page.css") + _asset("panels.css"),
        script=script,
        script_hash=_base64(hashlib.sha256(script.encode()).digest()),
        results=_packed(results.encode()),
        columns=_packed(b"".join(column.tobytes() for column in columns.values())),
        edges=_packed("\n".join(contents.edges).encode()),
    )
    return Page(page)


def _left_out(analysis: Analysis, shown: int) -> list[str]:
    reasons = []
    if len(analysis.shapes) < analysis.total:
        reasons.append(f"the analysis kept only class {' or '.join(analysis.keep)}")
    if shown < len(analysis.shapes):
        reasons.append(
            "it has room for the jumps' targets and then class E, D, B, C and A in turn, "
            "each from the nearest rank outwards"
        )
    if not reasons:
        return []
    total = plural(analysis.total, "shape")
    return [
        f"This page shows {shown:,} of the {total}: {', and '.join(reasons)}. The rest are blank."
    ]


def _zone(contents: Contents) -> list[str]:
    zone = contents.document["data"]["zone"]
    return [f"Times are shown in {zone}."] if zone else []


def _modules(name: str, found: dict[str, str]) -> dict[str, str]:
    """Add a module to `found`, after those that it imports, and without its imports.

    Joined, they are one inline module, so no two may declare the same top-level name.
    """
    if name not in found:
        source = _asset(name)
        for imported in _IMPORT.findall(source):
            _modules(imported, found)
        found[name] = _IMPORT.sub("", source)
    return found


def _asset(name: str) -> str:
    return (files("momhist.explorer") / "assets" / name).read_text(encoding="utf-8")


def _packed(data: bytes) -> str:
    # The digits of floats are all but random, so a higher level only takes longer.
    return _base64(gzip.compress(data, compresslevel=1, mtime=0))


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()
