"""The cost of a linear arrangement, worked out without iqp."""

import csv
from collections import Counter
from fractions import Fraction
from pathlib import Path
from typing import Any

CHECKED = (".csv", ".edges", ".gr", ".mtx")


def check_order(path: Path, result: dict[str, Any]) -> int | Fraction | None:
    """The true cost of the order. In a format that the yardstick does not read, the stated one."""
    if result.get("order") is None:
        return None
    if not can_check(path):
        return Fraction(result["objective"])
    lines = path.read_text(encoding="utf-8-sig").splitlines()
    return (
        _table_cost(lines, result["order"]) if path.suffix == ".csv" else _cost(path, lines, result["order"])
    )


def can_check(path: Path) -> bool:
    return path.suffix in CHECKED and (path.suffix != ".csv" or path.read_bytes().startswith(b"hubs,count"))


def _cost(path: Path, lines: list[str], order: list[str]) -> int:
    comments = ("c", "p") if path.suffix == ".gr" else ("#", "%")
    pairs = [line.split()[:2] for line in lines if line.strip() and not line.startswith(comments)]
    edges = {tuple(sorted(pair)) for pair in pairs[path.suffix == ".mtx" :]}
    position = {label: k for k, label in enumerate(order)}
    if len(position) < len(order) or any(label not in position for edge in edges for label in edge):
        raise ValueError("the order does not hold each vertex once")
    return sum(abs(position[edge[0]] - position[edge[-1]]) for edge in edges)


def _table_cost(lines: list[str], order: list[dict[str, Any]]) -> int:
    wanted: Counter[frozenset[str]] = Counter()
    for row in csv.DictReader(lines):
        wanted[frozenset(filter(None, row["hubs"].split("&")))] += int(row["count"])
    placed: Counter[frozenset[str]] = Counter()
    hubs, runs, start = {}, [], 0
    for item in order:
        count = int(item.get("count", 1))
        if "hub" in item:
            hubs[item["hub"]] = start
        else:
            placed[frozenset(item["hubs"])] += count
            runs.append((item["hubs"], start, count))
        start += count
    if placed != wanted or any(count < 0 or hub not in hubs for names, _, count in runs for hub in names):
        raise ValueError("the order does not hold each vertex once")
    # A run lies on one side of a hub, so its mean distance is that of its middle.
    return sum(
        count * abs(2 * (first - hubs[hub]) + count - 1) // 2 for names, first, count in runs for hub in names
    )
