"""Measure the part of a cluster's work that more machines cannot share, and extrapolate.

python -m benchmarks.cluster
"""

from time import perf_counter, process_time

import momhist
from benchmarks.histograms import sample, warm_up
from benchmarks.sizes import sized

VALUES, BINS = sized((10_000, 44), tiny=(30, 6))
CORES = [2, 16, 64, 256]


def main() -> None:
    import dask
    from distributed import Client

    # By default a worker gives back each tile's memory, and pays to have it again for the next.
    dask.config.set({"distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None})
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        warm_up()
        client.run(warm_up)
        data = sample("normal", VALUES)
        before = perf_counter(), process_time(), sum(client.run(process_time).values())
        shapes = momhist.analyze(data, BINS, keep="E", executor=client).total
        after = perf_counter(), process_time(), sum(client.run(process_time).values())
    wall, central, shared = (end - start for start, end in zip(before, after, strict=True))
    print(f"{shapes:,} shapes took {wall:.0f} s on two local workers.")
    print(f"CPU time: {shared:.0f} s on the workers, {central:.1f} s on the client and scheduler.")
    for cores in CORES:
        print(f"Estimate for {cores} cores: {central + shared / cores:.0f} s")


if __name__ == "__main__":
    main()
