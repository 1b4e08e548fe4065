"""The open solvers. Each runs in a process of its own and times itself, which leaves out the interpreter."""

from dataclasses import dataclass
from pathlib import Path

from ..model import Model

PACKAGES = {"scip": "PySCIPOpt", "cpsat": "ortools", "z3": "z3-solver"}


@dataclass(frozen=True)
class Task:
    model: Model
    path: Path
    threads: int
    limit: float


@dataclass(frozen=True)
class Result:
    status: str
    seconds: float = 0.0
    point: list[int] | None = None
