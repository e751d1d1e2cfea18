"""Where the runs are made: on local cores, or on Dask. Each yields outcomes as they end."""

import logging
import os
from collections.abc import Generator
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed

from pdptw.model import InputError
from pdptw.study.tasks import Outcome, Task, execute, warm_up

_CONNECT_SECONDS = 10


def locally(tasks: list[Task], workers: int | None) -> Generator[Outcome, None, None]:
    """Threads suffice, as the kernels release the GIL; and a kill leaves no process behind."""
    warm_up()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool = ThreadPoolExecutor(workers or cores)
    try:
        for future in as_completed([pool.submit(execute, task) for task in tasks]):
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def on_cluster(tasks: list[Task], address: str) -> Generator[Outcome, None, None]:
    """The scheduler gives the runs of a lost worker to the others."""
    import distributed

    if not address.strip():  # Dask would quietly start a cluster of its own
        raise InputError("the scheduler's address is empty")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{address}: cannot reach a Dask scheduler: {error}") from None
    with client:
        if not client.nthreads():
            logging.getLogger("pdptw").warning("The cluster has no workers yet; waiting for one.")
        futures = client.map(execute, tasks, pure=False)
        try:
            for future in distributed.as_completed(futures, loop=client.loop):
                yield future.result()
                future.release()
        except (CancelledError, OSError, distributed.KilledWorker) as error:
            raise InputError(
                f"{address}: the cluster failed ({type(error).__name__}); "
                "the finished runs are kept, and the same command resumes"
            ) from None
