"""The two plots."""

from pathlib import Path
from statistics import geometric_mean

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .compare import Record

MARKERS = "os^Dv<>p"


def solved_against_time(records: list[Record], path: Path) -> None:
    figure, axes = _canvas("seconds for each file", f"files solved, of {len(records)}")
    for label in records[0].answers:
        times = sorted(record.answers[label].seconds for record in records if record.solved(label))
        counts = [*range(len(times) + 1), len(times)] if times else [0]
        axes.step(
            [*times[:1], *times, records[0].limit], counts, where="post", label=f"{label}: {len(times)}"
        )
    axes.set_ylim(0, len(records) * 1.03)
    axes.yaxis.get_major_locator().set_params(integer=True)
    _save(figure, axes, path)


def time_against_digits(records: list[Record], path: Path) -> None:
    """A dot for each solved file, and a line through the means, in which unsolved counts as the limit."""
    figure, axes = _canvas("digits of the right-hand side", "seconds")
    limit = records[0].limit
    # Files whose digits are within a factor of about two share a point of the line.
    bands: dict[int, list[Record]] = {}
    start = 0
    for record in sorted(records, key=lambda record: record.digits):
        start = record.digits if record.digits >= 2 * start else start
        bands.setdefault(start, []).append(record)
    for index, label in enumerate(records[0].answers):
        digits = [geometric_mean(record.digits for record in band) for band in bands.values()]
        times = [
            geometric_mean(r.answers[label].seconds if r.solved(label) else limit for r in band)
            for band in bands.values()
        ]
        style = {"color": f"C{index}", "marker": MARKERS[index % len(MARKERS)]}
        axes.plot(digits, times, label=label, **style)
        solved = [record for record in records if record.solved(label)]
        axes.scatter(
            [r.digits for r in solved], [r.answers[label].seconds for r in solved], s=8, alpha=0.35, **style
        )
    axes.axhline(limit, color="gray", linestyle=":", label="limit, or no right answer")
    axes.set_yscale("log")
    _save(figure, axes, path)


def _canvas(x_label: str, y_label: str) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.add_subplot(xscale="log", xlabel=x_label, ylabel=y_label)
    axes.grid(alpha=0.25)
    return figure, axes


def _save(figure: Figure, axes: Axes, path: Path) -> None:
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    figure.savefig(path, metadata={"Date": None})
