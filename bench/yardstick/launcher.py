"""Usage: launcher.py REPORT SECONDS COMMAND...

Runs the command for at most SECONDS, and writes its exit code, wall time, CPU time and peak memory to REPORT.
A child inherits the peak memory of its parent, so the parent is this bare interpreter, not the yardstick.
"""

import os
import signal
import sys
import time

report, seconds, *command = sys.argv[1:]
environment = dict(os.environb)
# The first spawn of an interpreter takes a millisecond longer, which is not the command's doing.
os.waitpid(os.posix_spawnp("true", ["true"], environment), 0)
start = time.perf_counter()
child = os.posix_spawnp(command[0], command, environment)
signal.signal(signal.SIGALRM, lambda *_: os.kill(child, signal.SIGKILL))
signal.signal(signal.SIGINT, lambda *_: os.kill(child, signal.SIGKILL))
signal.setitimer(signal.ITIMER_REAL, float(seconds))
_, status, usage = os.wait4(child, 0)
wall = time.perf_counter() - start
signal.setitimer(signal.ITIMER_REAL, 0)
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
with open(report, "w") as file:  # noqa: PTH123, as importing pathlib would raise the floor
    print(os.waitstatus_to_exitcode(status), wall, usage.ru_utime + usage.ru_stime, peak, file=file)
