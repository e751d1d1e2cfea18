"""When to stop: at the time limit, or at Ctrl-C."""

import signal
import threading
import time
from collections.abc import Callable
from typing import Self

Progress = Callable[[float, float | None, float | None], None]  # seconds, best cost, lower bound
_REPORT_EVERY = 0.1


class Clock:
    """Runs from `with`. Ctrl-C only sets a flag there, so no half-made state is ever read."""

    def __init__(self, limit: float, progress: Progress | None) -> None:
        self.limit, self.progress = limit, progress
        self.interrupted = False
        self._started = self._reported = 0.0
        self._listens = False

    def __enter__(self) -> Self:
        self._listens = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if self._listens:
            signal.signal(signal.SIGINT, self._interrupt)
        self._started = time.monotonic()
        return self

    def __exit__(self, *_: object) -> None:
        if self._listens:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def is_up(self, cost: float | None = None, lower_bound: float | None = None) -> bool:
        """Whether to stop. It passes on the progress now and then."""
        elapsed = time.monotonic() - self._started
        if self.progress and elapsed >= self._reported + _REPORT_EVERY:
            self._reported = elapsed
            self.progress(elapsed, cost, lower_bound)
        return self.interrupted or elapsed >= self.limit

    def _interrupt(self, *_: object) -> None:
        self.interrupted = True
