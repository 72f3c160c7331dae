"""The dask cluster behind a command's --scheduler."""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from arrangement.runtime.terminal import tell

CONNECT_SECONDS = 10
_INSTALL_EVERYWHERE = 'Install this version of "momhist[dask]" on the scheduler and every worker.'


@contextmanager
def connected(address: str, refusal: type[Exception]) -> Iterator[Any]:
    """Yield a client of the scheduler at `address`, and raise what goes wrong as a `refusal`."""
    try:
        from distributed import Client
    except ImportError:
        raise refusal('--scheduler needs dask. Install "momhist[dask]".') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise refusal(
            f"No dask scheduler answers at {address!r:.80} ({str(error).rstrip('.'):.120}). "
            "Start one with `dask scheduler`, or leave out --scheduler."
        ) from None
    with client:
        if not client.nthreads():
            tell("The scheduler has no workers yet. Waiting for one.")
            client.wait_for_workers(1)
        _require_momhist(client, refusal)
        try:
            yield client
        except Exception as error:
            if (problem := _cluster_problem(error)) is None:
                raise
            raise refusal(problem) from None


def _require_momhist(client: Any, refusal: type[Exception]) -> None:
    """Ask first, since a worker that cannot unpack a task dies, and the next one with it."""

    def has_momhist() -> bool:  # Local, so that it is sent whole and not by its name in momhist.
        from importlib.util import find_spec

        return find_spec("momhist") is not None

    try:
        found = {"the scheduler": client.run_on_scheduler(has_momhist)}
        found |= {f"the worker {at}": has for at, has in client.run(has_momhist).items()}
    except (ValueError, OSError):  # A cluster may forbid such calls, and still run tasks.
        return
    if lacking := [place for place, has in found.items() if not has]:
        more = f" and {len(lacking) - 1} more" if len(lacking) > 1 else ""
        raise refusal(f"momhist is not installed on {lacking[0]}{more}. {_INSTALL_EVERYWHERE}")


def _cluster_problem(error: Exception) -> str | None:
    """Explain an error that is the cluster's doing."""
    from distributed import KilledWorker

    if isinstance(error, ModuleNotFoundError) or "deserialization of the task graph" in str(error):
        return f"The cluster cannot load the job. {_INSTALL_EVERYWHERE}"
    if isinstance(error, KilledWorker):
        return (
            "A task killed each worker that ran it. Check that the workers have enough memory, and "
            "this version of momhist."
        )
    if isinstance(error, CancelledError):
        return "The cluster did not finish the job. Check that its scheduler is still running."
    return None
