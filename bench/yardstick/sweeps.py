"""What a sweep saves over separate library calls."""

import json
import subprocess
from pathlib import Path

from .report import mean_ratio, table
from .suite import Case


def _driver(root: Path) -> str:
    command = [
        "cargo",
        "build",
        "--release",
        "--bench",
        "sweep",
        "--message-format",
        "json-render-diagnostics",
    ]
    done = subprocess.run(command, cwd=root, stdout=subprocess.PIPE, check=True)
    built = (json.loads(line) for line in done.stdout.splitlines())
    return next(str(m["executable"]) for m in built if m.get("executable") and m["target"]["name"] == "sweep")


def measure_sweeps(root: Path, cases: list[Case], count: int, percents: list[int]) -> bool:
    """Times `count` seeded right-hand sides both ways. Returns whether all verdicts and values agree."""
    driver, rows, wrong = _driver(root), [], 0
    for percent in percents:
        times = []
        for case in cases:
            command = [driver, str(count), str(percent), str(case.path)]
            words = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.split()
            separate, swept, differences = float(words[0]), float(words[1]), int(words[2])
            times.append((separate, swept))
            wrong += differences
            note = f"; WRONG: {differences} answers differ" if differences else ""
            figures = f"separate {separate:.3f} s, sweep {swept:.3f} s, {separate / swept:.1f} times as fast"
            print(f"{case.name:<36} ±{percent}%: {figures}{note}", flush=True)
        ratios = [separate / swept for separate, swept in times]
        fast = f"{sum(ratio >= 5 for ratio in ratios)} of {len(ratios)}"
        rows.append([f"±{percent}%", mean_ratio(times), f"{min(ratios):.1f}", f"{max(ratios):.1f}", fast])
    table(["sides moved", "separate / sweep", "least", "greatest", "5 times or more"], rows)
    return not wrong
