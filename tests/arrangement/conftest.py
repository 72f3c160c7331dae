import math

import pytest

from arrangement.runtime import kernels


@pytest.fixture(params=["compiled", "python"])
def both_ways(request, monkeypatch):
    """Run a test with every kernel compiled, and again with none, as a user's small job runs."""
    if request.param == "python":
        monkeypatch.setattr(kernels, "_compiled", {})
        monkeypatch.setattr(kernels, "SECONDS_BEFORE_IMPORT", math.inf)
