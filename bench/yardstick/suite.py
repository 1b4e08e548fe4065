"""The files to measure, with their listed answers."""

import csv
import re
import subprocess
from dataclasses import dataclass
from fnmatch import fnmatch
from fractions import Fraction
from pathlib import Path

from .model import Model
from .readers import read_json, read_model


@dataclass(frozen=True)
class Case:
    path: Path
    # optimal, infeasible, unbounded, or open, where `objective` is at most a best known value.
    status: str
    objective: Fraction | None
    # How far the listed value may be from the true one. Published decimals are rounded.
    tolerance: Fraction

    @property
    def name(self) -> str:
        return f"{self.path.parent.name}/{self.path.name}"


def cases(folders: list[Path], patterns: list[str]) -> list[Case]:
    found = []
    for folder in folders:
        listing = folder / "expected.tsv"
        if not listing.is_file():
            raise SystemExit(f"{listing} does not exist; `bench/run generate` makes folders that have one")
        for row in csv.DictReader(listing.read_text(encoding="utf-8-sig").splitlines(), delimiter="\t"):
            if row["status"] != "refused" and any(
                fnmatch(row["file"], pattern) for pattern in patterns or ["*"]
            ):
                listed = row["objective"] or ""
                objective = Fraction(listed) if re.match(r"-?\d", listed) else None
                tolerance = abs(objective or Fraction(0)) / 10**7 * ("." in listed)
                found.append(Case(folder.resolve() / row["file"], row["status"], objective, tolerance))
    if not found:
        raise SystemExit("no file matches")
    return found


def load(case: Case, iqp: Path) -> tuple[Model, str]:
    """The model, and a note if the file is beyond the yardstick's own readers."""
    try:
        return read_model(case.path), ""
    except (ValueError, LookupError):
        done = subprocess.run(
            [iqp, "convert", case.path, "-", "--to", "json"], capture_output=True, check=False
        )
        if done.returncode:
            raise SystemExit(done.stderr.decode()) from None
        return read_json(done.stdout.decode()), "checked against the model as iqp reads it"
