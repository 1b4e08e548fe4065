"""How fast iqp reads each format."""

import subprocess
import tempfile
from fractions import Fraction
from pathlib import Path
from random import Random

from .lp import write_lp
from .model import Model, Row
from .process import measure
from .report import table


def _model(rows: int) -> Model:
    """Ten integer terms a row, and one product with four decimals for every five of those."""
    rng, n = Random(0), max(20, rows // 10)
    model = Model(linear={j: rng.randint(-999, 999) for j in range(n)})
    for j in range(n):
        model.add_variable(f"x{j + 1}", 0, 100)
    for _ in range(rows):
        terms = {j: rng.randint(1, 999) * rng.choice((-1, 1)) for j in rng.sample(range(n), 10)}
        model.rows.append(Row(dict(terms), None, rng.randint(0, 10**9)))
        for _ in range(2):
            model.add_product(
                rng.randrange(n), rng.randrange(n), Fraction(rng.randint(-(10**6), 10**6), 10**4)
            )
    return model


def measure_reading(iqp: Path, megabytes: list[float], repeat: int) -> None:
    """Times `iqp check` on the origin, which adds little to the reading."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        origin, source = Path(folder, "origin.sol"), Path(folder, "source.lp")
        origin.write_text("=obj= 0\n")

        def write(path: Path, count: int) -> float:
            source.write_text(write_lp(_model(count)))
            subprocess.run([iqp, "convert", source, path], check=True)
            return path.stat().st_size / 1e6

        for suffix in ("lp", "mps", "qplib", "json"):
            path = Path(folder, f"model.{suffix}")
            rows_per_megabyte = 20_000 / write(path, 20_000)
            for target in megabytes:
                size = write(path, round(target * rows_per_megabyte))
                run = measure([iqp, "check", path, origin], 60, repeat)
                if run.code:
                    raise SystemExit(run.stderr or run.stdout)
                speeds = [f"{size / seconds:.0f}" for seconds in (run.seconds, run.cpu_seconds)]
                rows.append([suffix, f"{size:.1f}", f"{run.seconds:.3f}", *speeds, f"{run.megabytes:.0f}"])
    table(["format", "MB", "seconds", "MB/s", "MB per CPU second", "peak MB"], rows)
