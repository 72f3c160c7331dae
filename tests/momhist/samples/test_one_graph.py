"""Values and weights from one dask frame stay paired, whatever dask does to the order of rows."""

import itertools

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client

import momhist

N = 5000
RNG = np.random.default_rng(0)
TABLE = pd.DataFrame({"x": RNG.integers(0, 6, N) ** 2, "k": RNG.integers(0, 50, N)})
TABLE = TABLE.assign(w=TABLE.x + 1, z=RNG.integers(1, 3, N), unused=RNG.random(N))
OTHER = pd.DataFrame({"k": range(50), "y": range(50)})
EDGES = [0, 10, 20, 30]

STEPS = {
    "none": lambda frame: frame,
    "set_index": lambda frame: frame.set_index("k"),
    "merge": lambda frame: frame.merge(dd.from_pandas(OTHER, 4), on="k", broadcast=False),
    "sort_values": lambda frame: frame.sort_values("k"),
}
COLUMNS = {
    "columns": lambda g: (g.x, g.w),
    "a product": lambda g: (g.x, g.w * g.z),
    "frames of one column": lambda g: (g[["x"]], g[["w"]]),
    "filtered twice": lambda g: (g[g.z > 1].x, g.w[g.z > 1]),
    "a function of the rows": lambda g: (g.x, g.apply(lambda row: row.w, axis=1)),
}


def expected(values=TABLE.x, weights=TABLE.w, edges=EDGES):
    return np.histogram(np.ravel(values), edges, weights=np.ravel(weights))[0].tolist()


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parquet")
    dd.from_pandas(TABLE, 8).to_parquet(folder, write_index=False)
    return folder


@pytest.fixture
def shuffled():
    return dd.from_pandas(TABLE, 8).set_index("k")


@pytest.mark.filterwarnings(r"ignore:\s*You did not provide metadata")
@pytest.mark.parametrize("columns", COLUMNS)
@pytest.mark.parametrize("step", STEPS)
def test_the_counts_are_those_of_pandas(stored, step, columns):
    values, weights = COLUMNS[columns](STEPS[step](dd.read_parquet(stored)))
    counts = expected(*COLUMNS[columns](TABLE))
    assert momhist.histogram(values, EDGES, weights=weights)[0].tolist() == counts
    assert list(momhist.check(values, edges=EDGES, weights=weights, max_bins=3).counts) == counts


def test_weights_that_were_cut_anew_stay_with_their_values(shuffled):
    weights = shuffled.w.repartition(npartitions=3)
    assert momhist.histogram(shuffled.x, EDGES, weights=weights)[0].tolist() == expected()


CALLS = {
    "optimize": lambda x, w: momhist.optimize(x, "aic", 3, weights=w).counts,
    "histogram_bin_edges": lambda x, w: list(momhist.histogram_bin_edges(x, "mom", 3, weights=w)),
    "groups": lambda x, w: list(momhist.histogram([x, x], EDGES, weights=[w, w])[0]),
    "analyze": lambda x, w: [s.counts for s in momhist.analyze(x, 2, weights=w).shapes],
    "stream": lambda x, w: [repr(batch.skewness) for batch in momhist.stream(x, 2, weights=w)],
    "modes": lambda x, w: repr(momhist.modes(x, 3, weights=w)),
    "lossless_histogram": lambda x, w: momhist.lossless_histogram(x, weights=w).counts,
    "grouped_moments": lambda x, w: momhist.grouped_moments(x, 0, 10, weights=w),
}


@pytest.mark.filterwarnings("ignore::momhist.MomhistWarning")
@pytest.mark.parametrize("call", CALLS)
def test_every_function_reads_the_two_together(shuffled, call):
    assert CALLS[call](shuffled.x, shuffled.w) == CALLS[call](TABLE.x, TABLE.w)


@pytest.mark.parametrize("step", STEPS)
def test_only_the_columns_needed_are_read_and_only_once(step):
    asked = []

    def read(first, columns=None):
        asked.append((first, tuple(columns or TABLE)))
        return TABLE[first : first + 1000][list(TABLE) if columns is None else columns]

    frame = STEPS[step](dd.from_map(Unhashed(read), range(0, N, 1000), meta=TABLE[:0]))
    values, weights = frame.x, frame.w * frame.z
    assert values.divisions  # dask may sample the frame to find these.
    asked.clear()
    counts = momhist.histogram(values, EDGES, weights=weights)[0]
    assert counts.tolist() == expected(weights=TABLE.w * TABLE.z)
    assert not any("unused" in columns for _, columns in asked)
    if step in ("none", "merge"):  # To sort, an older dask samples the frame once more.
        assert sorted(first for first, _ in asked) == list(range(0, N, 1000))


class Unhashed:
    """A reader whose name in the graph does not change as it records its calls."""

    def __init__(self, read):
        self.read = read

    def __call__(self, first, columns=None):
        return self.read(first, columns)

    def __dask_tokenize__(self):
        return id(self.read)


def cut_at(column, *cuts):
    parts = [column[start:stop] for start, stop in itertools.pairwise([0, *cuts, None])]
    return dd.from_delayed(list(map(dask.delayed, parts)), column[:0])


@pytest.mark.parametrize("form", [lambda series: series, lambda series: series.values])
@pytest.mark.parametrize("bins", [EDGES, "pretty"])
def test_as_many_partitions_of_other_lengths_are_paired_by_position(form, bins):
    values, weights = form(cut_at(TABLE.x, 4000, 4500)), form(cut_at(TABLE.w, 100, 600))
    counts, edges = momhist.histogram(values, bins, weights=weights)
    assert counts.tolist() == expected(edges=edges)


def test_too_few_weights_are_refused_with_the_totals():
    with pytest.raises(momhist.InputError, match="There are 4,999 weights for 5,000 values"):
        momhist.histogram(cut_at(TABLE.x, 100), EDGES, weights=cut_at(TABLE.w[1:], 100))


@pytest.mark.parametrize("chunks", [N, 700])
def test_arrays_from_one_unordered_source_stay_paired(chunks):
    def query():
        return TABLE[["x", "w"]].sample(frac=1).to_numpy()

    rows = da.from_delayed(dask.delayed(query)(), (N, 2), int)
    values, weights = rows[:, 0], rows[:, 1].rechunk(chunks)
    assert momhist.histogram(values, EDGES, weights=weights)[0].tolist() == expected()
    assert list(momhist.check(values, edges=EDGES, weights=weights).counts) == expected()


def test_arrays_that_dask_has_already_shuffled_apart_get_a_warning(shuffled):
    for values in shuffled.x.values, shuffled.x:
        with pytest.warns(momhist.MomhistWarning, match="two columns of one dask frame"):
            momhist.histogram(values, EDGES, weights=shuffled.w.values)


@pytest.mark.filterwarnings("error::momhist.MomhistWarning")
def test_columns_of_one_shuffled_array_need_no_warning(shuffled):
    rows = shuffled[["x", "w"]].values
    assert momhist.histogram(rows[:, 0], EDGES, weights=rows[:, 1])[0].tolist() == expected()


def test_a_clusters_own_shuffle_keeps_the_pairs_too(stored):
    with Client(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None):
        for step in "set_index", "merge":
            frame = STEPS[step](dd.read_parquet(stored))
            for weights in frame.w, frame.map_partitions(lambda rows: rows.w):
                assert momhist.histogram(frame.x, EDGES, weights=weights)[0].tolist() == expected()
                found = momhist.check(frame.x, edges=EDGES, weights=weights)
                assert list(found.counts) == expected()
            with pytest.warns(momhist.MomhistWarning, match="two shuffles"):
                momhist.histogram(frame.x.values, EDGES, weights=frame.w.values)
