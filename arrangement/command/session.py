"""What every verb does around its job: check the paths, read, project, write and sum up."""

import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import geopandas
import pandas

from arrangement.command.inputs import InputFile, InputLayer, input_file
from arrangement.command.messages import CommandError, counted, told_warnings
from arrangement.command.options import FileOptions, RunOptions
from arrangement.command.outputs import OutputFile, drafted, output_file
from arrangement.command.projecting import in_one_crs, spelled
from arrangement.command.reading import read_layer
from arrangement.command.writing import write_frame, write_parts
from arrangement.errors import ArrangementWarning
from arrangement.frames.tables import is_lazy
from arrangement.runtime.cluster import connected
from arrangement.runtime.terminal import console, printable, tell
from arrangement.runtime.workers import progress_bar


@dataclass
class Session:
    layers: list[InputLayer]
    keywords: dict[str, Any]
    """What every job on layers takes."""
    client: Any
    drafts: dict[OutputFile, Path]
    """For the result, and then for the losses if they are wanted."""
    caught: list[ArrangementWarning]
    summary: list[str] = field(default_factory=list)

    @property
    def frames(self) -> list[Any]:
        return [layer.frame for layer in self.layers]

    def waiting(self, label: str) -> AbstractContextManager[object]:
        return progress_bar(self.keywords["progress"], label, None)

    def write(self, result: Any, colour: str | None = None) -> None:
        (output, draft), *losses = self.drafts.items()
        if is_lazy(result):
            rows = write_parts(result, draft, self.client, self.keywords["progress"])
        else:
            rows = self._write(result, output, draft, colour)
        crs = "" if result.crs is None else f", in {spelled(result.crs)}"
        self.summary.append(f"Wrote {counted(rows)} to {output.name}{crs}.")
        for output, draft in losses:
            rows = self._write(self._losses(), output, draft)
            self.summary.append(f"Wrote {counted(rows, 'lost or changed row')} to {output.name}.")
        if not losses and any(each.lost or each.changed for each in self.caught):
            tell("--losses FILE lists the rows that were lost or changed. They count from 0.")

    def _write(self, frame: Any, output: OutputFile, draft: Path, colour: str | None = None) -> int:
        with self.waiting("Writing"):
            if output.format == "picture":
                from arrangement.command.drawing import draw_frame

                draw_frame(frame, draft, colour)
            else:
                write_frame(frame, output, draft)
        return len(frame)

    def _losses(self) -> Any:
        """Return the input rows that the warnings list, as they were before the job."""
        fates: list[dict[int, str]] = [{} for _ in self.layers]
        for fate in ("changed", "lost"):
            for key in (key for warning in self.caught for key in getattr(warning, fate)):
                side, row = key if isinstance(key, tuple) else ("left", key)
                fates[side == "right"][row] = fate
        tables: list[Any] = []
        for layer, own in zip(self.layers, fates, strict=True):
            if tables and not own:
                continue
            rows = _rows_at(layer.frame, sorted(own))
            data = pandas.DataFrame(rows[layer.columns])
            ours = {"input": layer.name, "row": rows.index, "fate": [own[i] for i in rows.index]}
            table = pandas.DataFrame(ours, index=rows.index).join(data, rsuffix="_")
            tables.append(geopandas.GeoDataFrame(table, geometry=rows.geometry.values))
        return pandas.concat([each for each in tables if len(each)] or tables, ignore_index=True)


def _rows_at(frame: Any, rows: list[int]) -> Any:
    if not is_lazy(frame):
        return frame.loc[rows]
    return frame.map_partitions(lambda part: part[part.index.isin(rows)]).compute()


@contextmanager
def opened(
    names: list[str], files: FileOptions, running: RunOptions, distance: float, last_is_whole: bool
) -> Iterator[Session]:
    """Yield the layers. `distance` is not 0 if a flag gives one, and a mask is read whole."""
    inputs = list(map(input_file, names))
    outputs = [output_file(path, inputs) for path in (files.output, files.losses) if path]
    if len({output.path for output in outputs}) < len(outputs):
        raise CommandError("-o and --losses name the same file.")
    lazy = [] if running.scheduler is None else inputs[: len(inputs) - last_is_whole]
    if lazy:
        _require_parts(lazy, outputs[0], distance)
    progress = sys.stderr.isatty()
    with ExitStack() as stack:
        caught = stack.enter_context(told_warnings())
        drafts = {output: stack.enter_context(drafted(output, inputs)) for output in outputs}
        client = None
        if running.scheduler is not None:
            client = stack.enter_context(_cluster(running.scheduler))
        with progress_bar(progress, "Reading", None):
            layers = [*map(_lazy_layer, lazy), *map(read_layer, inputs[len(lazy) :])]
            layers = in_one_crs(layers, files.crs)
        if distance and (crs := layers[0].frame.crs) and crs.is_geographic:
            tell(f"Distances are in degrees, as {crs.name} is. For metres, add --crs.")
        keywords = {"fill": files.fill, "workers": running.workers, "progress": progress}
        session = Session(layers, keywords, client, drafts, caught)
        yield session
    read = " and ".join(f"{counted(layer.rows)} of {layer.name}" for layer in layers)
    for line in (f"Read {read}.", *session.summary):
        console().print(printable(line, keep_invisible=True), soft_wrap=True)


def _lazy_layer(file: InputFile) -> InputLayer:
    from arrangement.command.slices import lazy_layer  # Only this needs dask.

    return lazy_layer(file)


def _require_parts(inputs: list[InputFile], output: OutputFile, distance: float) -> None:
    if distance:
        raise CommandError(
            "--tolerance and --sliver-width cannot work by parts: what they do in one place can "
            "depend on rows far away. Leave out --scheduler."
        )
    others = [file.name for file in inputs if not file.is_parquet]
    if others := others + [output.name] * (output.format != "parquet"):
        raise CommandError(f"--scheduler reads and writes only GeoParquet, and not {others[0]}.")


@contextmanager
def _cluster(address: str) -> Iterator[Any]:
    import dask

    with connected(address, CommandError) as client, dask.config.set(scheduler=client):
        try:
            yield client
        except FileNotFoundError as error:
            raise CommandError(
                f"{error}. Every worker must see the inputs and the output's folder, at the same "
                "paths as here."
            ) from None
