"""A pytest plugin that has every kernel compiled by numba's own pipeline."""

import sys

sys.modules["arrangement.runtime.lowering"] = None  # Importing it now fails.
