from hypothesis import HealthCheck, settings

from arrangement.runtime import kernels

# Compile every kernel at once, so that no test depends on what ran before it. With
# NUMBA_DISABLE_JIT=1 the same tests run them all as Python.
kernels.SECONDS_BEFORE_IMPORT = kernels.SECONDS_AFTER_IMPORT = 0

# The first example of a test may wait for the compiler, so none has a deadline.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
