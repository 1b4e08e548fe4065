"""Limits, callbacks, Ctrl-C and the interpreter lock."""

import math
import signal
import subprocess
import sys
import threading

import pytest
from models import budget, dense_box

import iqp

HARD = dense_box(150)


@pytest.mark.parametrize("limit", [{"time_limit": 0.2}, {"node_limit": 1}, {"progress": lambda _: True}])
def test_a_stopped_search_returns_what_it_has(limit):
    result = HARD.solve(**limit)
    assert result.status == "limit"
    assert result.values is None or result[HARD.objective] == result.objective
    assert None in (result.bound, result.objective) or result.bound <= result.objective


def test_limits_past_any_run_are_no_limits():
    assert (
        budget().solve(time_limit=math.inf, node_limit=10**30, threads=10**30, best=10**30).best[-1].objective
        == 0
    )


def test_progress_comes_on_the_calling_thread_and_only_true_stops():
    seen = []

    def note(state):
        seen.append((threading.current_thread(), state.seconds))
        return len(seen) == 3 or len(seen)

    HARD.solve(progress=note, threads=2)
    assert [thread for thread, _ in seen] == [threading.current_thread()] * 3
    assert seen[0][1] < seen[2][1]


def test_an_exception_in_the_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        HARD.solve(progress=lambda _: 1 / 0)


def endless_ranking():
    return iqp.solve([[1]], best=10**12)


def endless_sweep():
    model = dense_box(150)
    model.add_constraint(sum(model.variables) <= 0, "sum")
    return model.sweep({"sum": range(5)}, threads=2)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer signal")
@pytest.mark.parametrize("search", [HARD.solve, endless_ranking, endless_sweep])
def test_ctrl_c_raises_and_keeps_the_result_so_far(search):
    # The timer counts processor time, so it strikes inside the search however busy the machine is.
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.5)
    try:
        with pytest.raises(iqp.Interrupted) as caught:
            search()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    results = caught.value.result if search is endless_sweep else [caught.value.result]
    assert {result.status for result in results} == {"limit"}


def test_other_threads_run_during_a_solve():
    # With forced switches all but off, only a released lock lets the second thread set the flag.
    entered, flag, interval = threading.Event(), [], sys.getswitchinterval()
    other = threading.Thread(target=lambda: (entered.wait(), flag.append(True)))
    other.start()
    sys.setswitchinterval(1000)
    try:
        HARD.solve(progress=lambda _: entered.set() or bool(flag), time_limit=60)
        assert flag
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_importing_needs_only_the_standard_library():
    code = "import sys; old = set(sys.modules); import iqp; print(*set(sys.modules) - old)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert {name.split(".")[0] for name in loaded} - sys.stdlib_module_names == {"iqp"}
