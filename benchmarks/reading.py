"""Time and peak memory of `momhist.read`, which should both grow linearly in the rows."""

from pathlib import Path

import numpy as np

from benchmarks.sizes import sized
from momhist import read

ROWS = sized([1_000_000, 10_000_000], tiny=[100])
_CHUNK = 100_000

# Each form has a header, and spells a row from its number and its value.
FORMS = {
    "list": ("x", lambda row, x: f"{x:.3f}"),
    "floats": ("x", lambda row, x: repr(x)),
    "table": ("id,site,x", lambda row, x: f"{row},north,{x:.2f}"),
    "european": ("site;x", lambda row, x: f'"Köln";{x:_.2f} €'.replace(".", ",").replace("_", ".")),
}


class Reading:
    params = (list(FORMS), ROWS)
    param_names = ("form", "rows")
    number = repeat = rounds = 1
    warmup_time = 0
    timeout = 600

    def setup_cache(self) -> None:
        """Write the files once, in the folder that asv provides and removes."""
        for form, (header, spell) in FORMS.items():
            for rows in ROWS:
                random = np.random.default_rng(0)
                with Path(f"{form}-{rows}.csv").open("w", encoding="utf-8") as file:
                    print(header, file=file)
                    for start in range(0, rows, _CHUNK):
                        values = random.normal(500, 900, min(_CHUNK, rows - start)).tolist()
                        file.writelines(spell(*row) + "\n" for row in enumerate(values, start))

    def time_read(self, form: str, rows: int) -> None:
        read(f"{form}-{rows}.csv", "x")

    def peakmem_read(self, form: str, rows: int) -> None:
        read(f"{form}-{rows}.csv", "x")
