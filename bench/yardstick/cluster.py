"""One Dask worker against two, and an estimate for many."""

import heapq
import importlib
import logging
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any
from unittest.mock import patch

from .report import table


@dataclass(frozen=True)
class Subtree:
    seconds: float
    children: list[int]


def makespan(subtrees: dict[int, Subtree], workers: int, delay: float) -> float:
    """The time that `workers` need for the tree below subtree 0, if handing one out takes `delay`."""
    ready, free, end = [(0.0, 0)], [0.0] * workers, 0.0
    while ready:
        released, number = heapq.heappop(ready)
        finish = max(released, heapq.heappop(free)) + delay + subtrees[number].seconds
        heapq.heappush(free, finish)
        end = max(end, finish)
        # A child that was beaten before it ran has no record.
        for child in subtrees.keys() & subtrees[number].children:
            heapq.heappush(ready, (finish, child))
    return end


class _Recorder(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.subtrees: dict[int, Subtree] = {}

    def emit(self, record: logging.LogRecord) -> None:
        arguments: Any = record.args
        number, _, seconds, children = arguments
        self.subtrees[number] = Subtree(seconds, children)


def install(root: Path) -> None:
    """Builds the package of this checkout into the yardstick's environment."""
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--constraint", root / "python/requirements.txt", f"{root}[dask]"], check=True)


def measure_cluster(path: Path | None, size: int, many: int) -> bool:
    """Solves the model at `path`, or a seeded max-cut on `size` vertices. Returns whether all runs agree."""
    from distributed import Client

    import iqp
    import iqp.distributed
    from iqp.distributed import _cluster

    model = iqp.read(path) if path else iqp.Model()
    if not path:
        rng, x = Random(0), [model.add_variable(None, 0, 1) for _ in range(size)]
        model.maximize(sum((x[i] - x[j]) ** 2 for i in range(size) for j in range(i) if rng.random() < 0.5))
    recorder, log = _Recorder(), logging.getLogger("iqp.distributed")
    log.addHandler(recorder)
    log.setLevel(logging.DEBUG)

    def run(workers: int) -> iqp.Result:
        with _cluster.local_cluster(workers) as cluster, Client(cluster) as client:
            # Starting the workers and their first imports are not timed.
            client.run(lambda: importlib.import_module("iqp.distributed").__name__)
            recorder.subtrees.clear()
            return iqp.distributed.solve(model, client)

    results = {"local, one thread": model.solve(threads=1), "one worker": run(1), "two workers": run(2)}
    # With many workers some are nearly always idle, so every subtree is recalled as soon as it may be.
    post = _cluster.Crew.post
    with patch.object(_cluster.Crew, "post", lambda crew, split, best: post(crew, True, best)):
        results["one worker, always splitting"] = finest = run(1)
    work = sum(subtree.seconds for subtree in recorder.subtrees.values())
    estimate = makespan(recorder.subtrees, many, (finest.seconds - work) / len(recorder.subtrees))

    base = results["one worker"].seconds
    rows = [
        [label, r.status, r.objective, f"{r.seconds:.2f}", f"{base / r.seconds:.2f}"]
        for label, r in results.items()
    ]
    rows.append([f"{many} workers (an estimate)", "", "", f"{estimate:.2f}", f"{base / estimate:.2f}"])
    table(["run", "status", "objective", "seconds", "speed-up over one worker"], rows)
    print(f"\nThe estimate replays {len(recorder.subtrees)} measured subtrees, {work:.2f} s in all.")
    return len({(result.status, result.bound) for result in results.values()}) == 1
