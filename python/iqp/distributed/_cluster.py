"""What every distributed run shares: its tasks, its limits, and a board that running tasks read.

Tasks are pure functions of their arguments, so Dask reruns those of a dead worker. The board only ever asks
them to return early, or offers them a value that some point is known to reach.
"""

from __future__ import annotations

import pickle
import queue
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any

from distributed import Client, Future, LocalCluster, Variable

from .._errors import InputError
from .._settings import Settings
from .._types import Exact

# Seconds between two looks at the limits, the callback and the board.
POLL = 0.1

# A task that cannot read the board for this many seconds takes its run to be over.
BOARD_TIMEOUT = 5


@dataclass
class Notice:
    """What the board says."""

    stop: bool = False
    # Some threads have nothing to do.
    split: bool = False
    # The best value so far of each independent part.
    best: dict[int, Exact] = field(default_factory=dict)


class Board:
    """A task's view of the board."""

    def __init__(self, name: str) -> None:
        self._name, self._notice, self._read_at = name, Notice(), time.monotonic()

    def read(self) -> Notice:
        if not self._notice.stop and time.monotonic() - self._read_at > POLL / 2:
            try:
                self._notice = pickle.loads(Variable(self._name).get(timeout=BOARD_TIMEOUT))
            except (TimeoutError, OSError):
                self._notice = Notice(stop=True)
            self._read_at = time.monotonic()
        return self._notice


class Crew:
    """The client's side of one run."""

    def __init__(self, client: Client, settings: Settings, is_limited: bool) -> None:
        self.client, self.settings = client, settings
        self.nodes, self.is_stopped = 0, False
        self.running: dict[Future, Any] = {}
        self._is_limited, self._started = is_limited, time.monotonic()
        self._reported_at, self._counted_at, self._size = self._started, -float("inf"), 1
        self._finished: queue.SimpleQueue[Future] = queue.SimpleQueue()
        self._board = Variable(f"iqp-{uuid.uuid4().hex}", client)
        self._notice = Notice()
        self._board.set(pickle.dumps(self._notice))

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def size(self) -> int:
        """The threads of the cluster, which may grow and shrink. With none, one task waits for the first."""
        if time.monotonic() - self._counted_at > 1:
            self._size, self._counted_at = max(1, sum(self.client.nthreads().values())), time.monotonic()
        return self._size

    def share(self, value: Any) -> Future:
        """Sends `value` once. Unlike scattered data, it outlives the workers that hold it."""
        return self.client.submit(pickle.loads, pickle.dumps(value), pure=False)

    def submit(self, tag: Any, task: Callable[..., Any], *arguments: Any) -> None:
        """Starts `task(board, settings, *arguments)` on one thread. `tag` comes back from `collect`."""
        settings = replace(self.settings, threads=1, progress=None, failure=None)
        if self._is_limited and settings.time_limit is not None:
            settings.time_limit = max(0, settings.time_limit - self.seconds)
        if self._is_limited and settings.node_limit is not None:
            settings.node_limit = max(1, (settings.node_limit - self.nodes) // self.size)
        # Dask would otherwise search every nested list for futures.
        shared = [argument for argument in arguments if isinstance(argument, Future)]
        packed = pickle.dumps((settings, *arguments[len(shared) :]))
        future = self.client.submit(_start, task, self._board.name, packed, *shared, pure=False)
        self.running[future] = tag
        future.add_done_callback(self._finished.put)

    def collect(self) -> Iterator[tuple[Any, Any]]:
        """The finished tasks, after a short wait for the first. One that failed raises its error."""
        try:
            future = self._finished.get(timeout=POLL)
            while True:
                result = future.result()
                yield self.running.pop(future), result
                future = self._finished.get_nowait()
        except queue.Empty:
            pass

    def watch(self, state: Callable[[], tuple[Exact | None, Exact | None]] = lambda: (None, None)) -> None:
        """Stops the run at a limit or at the callback's wish. `state` gives the best value and the bound."""
        seconds, nodes = self.settings.time_limit, self.settings.node_limit
        if self._is_limited:
            self.is_stopped |= seconds is not None and self.seconds >= seconds
            self.is_stopped |= nodes is not None and self.nodes >= nodes
        if self.settings.progress and not self.is_stopped and time.monotonic() - self._reported_at >= POLL:
            self._reported_at = time.monotonic()
            self.is_stopped = self.settings.report(*state(), self.nodes, self.seconds)

    def post(self, split: bool = False, best: dict[int, Exact] | None = None) -> None:
        notice = Notice(self.is_stopped, split, best or {})
        if notice != self._notice:
            self._board.set(pickle.dumps(notice))
            self._notice = notice

    def drive(self, step: Callable[[], bool]) -> None:
        """Repeats `step` while it returns `True`. Ctrl-C ends the run with what is known at that moment."""
        try:
            while step():
                pass
        except KeyboardInterrupt as interrupt:
            self.settings.failure, self.is_stopped = interrupt, True

    def dismiss(self) -> None:
        """Recalls the tasks that still run, since Dask cannot stop a thread."""
        self.is_stopped = True
        with suppress(OSError):
            if self.running and self.client.status == "running":
                self.post()
                self.client.cancel(list(self.running))
                time.sleep(3 * POLL)
            self._board.delete()


def _start(task: Callable[..., Any], board: str, packed: bytes, *shared: Any) -> Any:
    settings, *arguments = pickle.loads(packed)
    result = task(Board(board), settings, *shared, *arguments)
    return settings.conclude(result)


@contextmanager
def crew(client: Client | None, settings: Settings, is_limited: bool = True) -> Iterator[Crew]:
    """A crew on `client`, or on a cluster of its own. Unless it `is_limited`, limits are for each solve."""
    if client is not None and not isinstance(client, Client):
        raise TypeError(f"client is {client!r:.60}, but must be a distributed.Client")
    if client is not None and client.asynchronous:
        raise InputError("the client is asynchronous, and iqp needs a blocking one")
    with ExitStack() as stack:
        if client is None:
            cluster = stack.enter_context(local_cluster(settings.threads or None))
            client = stack.enter_context(Client(cluster, set_as_default=False))
        members = Crew(client, settings, is_limited)
        stack.callback(members.dismiss)
        yield members


def local_cluster(workers: int | None) -> LocalCluster:
    """Worker processes with one thread each. Nothing listens outside loopback, and there is no dashboard."""
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # The scheduler serves its health routes even so, and by default on a fixed port.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
