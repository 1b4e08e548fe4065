"""Optimal linear arrangement."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from . import _core
from ._errors import InputError, ShapeError
from ._matrices import items, matrix
from ._numbers import count
from ._settings import Options, Settings, checked
from ._types import GraphData, PartData, PartOutcomeData

if TYPE_CHECKING:
    from typing_extensions import Unpack

# Most graphs are past every exact method, so a run always has a limit.
DEFAULT_SECONDS = 60.0


@dataclass(frozen=True)
class Run:
    """`count` consecutive vertices, each adjacent to exactly these `hubs`."""

    hubs: tuple[Any, ...]
    count: int


@dataclass(frozen=True)
class Arrangement:
    """An order of a graph's vertices and what is proved of it. A notebook shows it as a picture."""

    status: Literal["optimal", "limit"]
    objective: int
    """The total edge length of `order`."""
    bound: int
    """A total edge length that no order beats."""
    order: list[Any]
    """The vertices from left to right. For counts by type, the hubs with `Run`s of the others between."""
    nodes: int
    seconds: float
    svg: str = field(repr=False)
    """The picture, as an SVG document."""

    def _repr_svg_(self) -> str:
        return self.svg


def arrange(
    graph: Any, *, cover: Iterable[Hashable] | None = None, **options: Unpack[Options]
) -> Arrangement:
    """Orders the vertices of a graph so that the total length of its edges is least.

    `graph` is a NetworkX graph, a SciPy sparse adjacency matrix, a list of edges, the path of a graph file,
    or counts by type such as `{("A", "C"): 120}` for 120 vertices adjacent to exactly the hubs A and C.
    Weights, directions, loops and repeats are ignored. `cover` names the hubs, in place of a minimum vertex
    cover. The time limit is 60 seconds unless one is given; `math.inf` lifts it.

    >>> arrange([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")]).objective
    5
    """
    return run(graph, cover, checked(options), None)


def run(
    graph: Any,
    cover: Iterable[Hashable] | None,
    settings: Settings,
    spread: tuple[int, Callable[[list[PartData]], list[PartOutcomeData | None]]] | None,
) -> Arrangement:
    """Arranges `graph`. `spread` is a number of parts to make of each hub search, and who solves them."""
    if settings.time_limit is None:
        settings.time_limit = DEFAULT_SECONDS
    vertices, data = _read(graph)
    types, hubs = data[2], None
    if cover is not None:
        if types is not None:
            raise InputError("counts by type take no cover, as their hubs are one")
        index, cover = {vertex: i for i, vertex in enumerate(vertices)}, list(cover)
        if missing := [vertex for vertex in cover if vertex not in index]:
            raise InputError(f"the cover names {missing[0]!r}, which is no vertex of the graph")
        hubs = [index[vertex] for vertex in cover]
    entries, cost, bound, nodes, seconds, svg = _core.arrange(data, settings, hubs, spread)
    order = [
        vertices[i]
        if types is None or size is None
        else Run(tuple(vertices[hub] for hub in types[i][0]), size)
        for i, size in entries
    ]
    return settings.conclude(
        Arrangement("optimal" if cost == bound else "limit", cost, bound, order, nodes, seconds, svg)
    )


def _read(graph: Any) -> tuple[list[Any], GraphData]:
    """The vertices or hubs as the user knows them, and the graph over their indices."""
    if isinstance(graph, (str, os.PathLike)):
        data, messages = _core.read_graph(graph)
        for message in messages:
            warnings.warn(message, stacklevel=4)
        return data[0], data
    index: dict[Any, int] = {}
    edges, types = [], None
    if hasattr(graph, "tocoo"):
        rows, width = matrix(graph, "graph")
        if width != len(rows):
            raise ShapeError(f"the matrix has the shape {graph.shape}, but must be square")
        index = {i: i for i in range(len(rows))}
        edges = [(i, j) for i, row in enumerate(rows) for j, entry in row if entry]
    elif hasattr(graph, "nodes") and hasattr(graph, "edges"):
        index = {vertex: i for i, vertex in enumerate(graph.nodes)}
        edges = [(index[u], index[v]) for u, v in graph.edges()]
    elif isinstance(graph, Mapping) and not isinstance(graph, Set):  # NetworkX's view of the edges is both.
        types = _types(graph, index)
    else:
        for number, edge in enumerate(graph if isinstance(graph, Set) else items(graph, "graph")):
            ends = list(edge) if isinstance(edge, Set) else items(edge, f"edge {number}")
            if len(ends) != 2:
                raise ShapeError(
                    f"edge {number} has {len(ends)} entries, but must be a pair; "
                    "give an adjacency matrix as a SciPy sparse matrix"
                )
            edges.append((index.setdefault(ends[0], len(index)), index.setdefault(ends[1], len(index))))
    return list(index), ([str(vertex) for vertex in index], edges, types)


def _types(counts: Mapping[Any, Any], index: dict[Any, int]) -> list[tuple[list[int], int]]:
    """Distinct types with positive counts. Their hubs go into `index`."""
    merged: dict[tuple[int, ...], int] = {}
    for key, value in counts.items():
        # A set's own order varies between runs.
        hubs = (
            sorted(key, key=repr) if isinstance(key, frozenset) else key if isinstance(key, tuple) else [key]
        )
        members = tuple(sorted({index.setdefault(hub, len(index)) for hub in hubs}))
        merged[members] = merged.get(members, 0) + count(value, f"the count of {key!r}")
    return [(list(members), min(total, 2**63)) for members, total in merged.items() if total]
