"""Time and memory against size, each solve in a process of its own."""

import resource
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product
from multiprocessing import get_context

import pdptw
from pdptw.text import aligned


def table(seconds: float, seed: int) -> str:
    rows = [["requests", "width", "w2", "first feasible s", "status", "gap", "total s", "peak MB"]]
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for (width, wait), requests in product(((300, 1), (3000, 0)), (50, 100, 200, 500)):
            rows.append(pool.submit(_measure, requests, width, wait, seconds, seed).result())
    return aligned(rows, 0)


def _measure(requests: int, width: int, wait: int, seconds: float, seed: int) -> list[str]:
    instance = replace(
        pdptw.generate(requests, requests, width=width), objective=pdptw.Objective(1, wait)
    )
    pdptw.solve(pdptw.generate(1))  # loads the compiled code
    reports: list[tuple[float, float | None, float | None]] = []
    began = time.perf_counter()
    result = pdptw.solve(
        instance, time_limit=seconds, seed=seed, progress=lambda *each: reports.append(each)
    )
    elapsed = time.perf_counter() - began
    first = min([elapsed, *(when for when, cost, _ in reports if cost is not None)])
    found = (
        [f"{first:.2f}", result.status, f"{result.gap:.1%}"]
        if result.schedule
        else ["-", result.status, "-"]
    )
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # Linux counts in KB
    return [str(requests), str(width), str(wait), *found, f"{elapsed:.2f}", f"{megabytes:.0f}"]
