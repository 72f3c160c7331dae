"""The command on two local workers of 2 GB each, from GeoParquet to GeoParquet."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter, process_time

import numpy as np
import shapely

from benchmarks import layer_maps, maps
from benchmarks.figures import Row
from benchmarks.layers import warm_up
from benchmarks.sizes import sized
from benchmarks.trials import peak_bytes

PATCHES, PARCELS = sized((20, 100_000), tiny=(2, 30))


def overlay() -> Iterator[Row]:
    import pyarrow.dataset
    from distributed import Client

    warm_up()
    with (
        tempfile.TemporaryDirectory() as folder,
        Client(
            n_workers=2, threads_per_worker=1, dashboard_address=None, memory_limit="2GB"
        ) as client,
    ):
        left, right, result = (Path(folder, f"{name}.parquet") for name in "abc")
        counts = [_write_patches(path, seed) for seed, path in enumerate((left, right))]
        command = [sys.executable, "-m", "arrangement", "overlay", left, right, "-o", result]
        command += ["--scheduler", client.scheduler.address]
        workers = client.run(os.getpid)
        before = perf_counter(), _central_seconds(), sum(client.run(process_time).values())
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        after = perf_counter(), _central_seconds(), sum(client.run(process_time).values())
        if client.run(os.getpid) != workers:
            raise SystemExit("A worker was restarted, most likely for lack of memory.")
        rows, peak = pyarrow.dataset.dataset(result).count_rows(), client.run(peak_bytes)
    wall, central, shared = (end - start for start, end in zip(before, after, strict=True))
    yield (
        f"Overlay {counts[0]:,} parcels with {counts[1]:,}, file to file: {rows:,} rows",
        f"{wall:.0f} s on two workers, and at most {max(peak.values()) / 1e6:,.0f} MB on each",
        "",
        f"CPU: {shared:.0f} s on the workers, {central:.0f} s on the client and scheduler",
    )


def _central_seconds() -> float:
    """The scheduler is in this process, and the command is its only child that has ended."""
    return sum(os.times()[:4])


def _write_patches(folder: Path, seed: int) -> int:
    """Repeat one map side by side. Each file has rows from everywhere, which is the hard case."""
    cells, side = maps.parcels(PARCELS, seed), PARCELS**0.5 + 6
    patches = np.random.default_rng(seed).integers(PATCHES, size=len(cells))
    owners = shapely.get_coordinates(cells, return_index=True)[1]
    folder.mkdir()
    for file in range(PATCHES):
        shifts = side * np.column_stack(np.divmod((patches + file) % PATCHES, 5))[owners]
        layer = shapely.transform(cells, lambda points, shifts=shifts: points + shifts)
        layer_maps.frame(layer).to_parquet(folder / f"{file}.parquet")
    return PATCHES * len(cells)
