"""With MOMHIST_BENCH_TINY set, every benchmark shrinks to a size that only shows that it runs."""

import os
from typing import TypeVar

Size = TypeVar("Size")


def sized(full: Size, *, tiny: Size) -> Size:
    return tiny if os.environ.get("MOMHIST_BENCH_TINY") else full
