"""Reads GeoParquet as partitions that only a cluster's workers hold."""

from pathlib import Path
from typing import Any, NamedTuple

import dask
import dask_geopandas  # noqa: F401 (It teaches dask about GeoDataFrames, here and on each worker.)
import pyarrow
import pyarrow.dataset
import pyarrow.parquet

from arrangement.command.inputs import InputFile, InputLayer
from arrangement.command.parquet import dataset_of, read_geoparquet
from arrangement.frames.partitions import lazy_frame

BYTES_PER_PARTITION = 32 << 20  # Uncompressed. A worker needs some 20 times that to sweep a block.


def lazy_layer(file: InputFile) -> InputLayer:
    """Read only the metadata. dask's own reader would leave a large row group whole."""
    pieces, total = [], 0
    for fragment in dataset_of(file).get_fragments():
        rows, size = fragment.metadata.num_rows, sum(g.total_byte_size for g in fragment.row_groups)
        step = max(rows * BYTES_PER_PARTITION // max(size, 1), 1)
        keys = pyarrow.dataset.get_partition_keys(fragment.partition_expression)
        whole = _Slice(file.name, Path(fragment.path), keys, total, range(0))
        pieces += [whole._replace(rows=range(i, min(i + step, rows))) for i in range(0, rows, step)]
        total += rows
    pieces = pieces or [whole]
    schema = pieces[0]._replace(rows=range(0)).read()
    tasks = [dask.delayed(piece.read, pure=False)() for piece in pieces]
    return InputLayer(file.name, lazy_frame(tasks, schema), total)


class _Slice(NamedTuple):
    name: str
    path: Path
    keys: dict[str, Any]
    """The columns that are in the names of its folders."""
    earlier: int
    """How many rows the layer has before this file."""
    rows: range

    def read(self) -> Any:
        table, buffer = self._table(), pyarrow.BufferOutputStream()
        # GeoPandas reads no range of rows, and has no public way to take them from a table.
        pyarrow.parquet.write_table(table, buffer, compression="none", use_dictionary=False)
        frame = read_geoparquet(pyarrow.BufferReader(buffer.getvalue()), self.name)
        frame.index += self.earlier + self.rows.start
        return frame

    def _table(self) -> Any:
        start, stop = self.rows.start, self.rows.stop
        with pyarrow.parquet.ParquetFile(self.path, buffer_size=1 << 20, pre_buffer=False) as file:
            batches, place = [], 0
            for group in range(file.num_row_groups):
                end = place + file.metadata.row_group(group).num_rows
                for batch in file.iter_batches(4096, [group]) if end > start else ():
                    if place >= stop:
                        break
                    if place + len(batch) > start:
                        batches.append(batch[max(start - place, 0) : stop - place])
                    place += len(batch)
                if (place := end) >= stop:
                    break
            table = pyarrow.Table.from_batches(batches, file.schema_arrow)
        added = {key: pyarrow.repeat(value, len(table)) for key, value in self.keys.items()}
        for index in (table.schema.pandas_metadata or {}).get("index_columns", []):
            if isinstance(index, dict) and index["name"]:  # pandas stores a range by its ends.
                values = range(index["start"], index["stop"], index["step"])[start:stop]
                added[index["name"]] = pyarrow.array(values, pyarrow.int64())
        for name, column in added.items():
            table = table if name in table.column_names else table.append_column(name, column)
        return table
