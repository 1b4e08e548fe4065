"""Models from lists, NumPy arrays and SciPy sparse matrices, none of which is imported here."""

from collections.abc import Mapping, Set
from typing import Any

from ._errors import ShapeError
from ._numbers import exact, is_number, side
from ._types import Exact, ModelData, RowData

Rows = list[list[tuple[int, Exact]]]


def items(values: Any, name: str) -> list[Any]:
    """The entries of a vector or the rows of a matrix."""
    if hasattr(values, "columns") and hasattr(values, "to_numpy"):
        # A common type for a frame's columns would round large integers.
        return [list(row) for row in zip(*(items(values[key], name) for key in values.columns), strict=True)]
    if hasattr(values, "to_numpy"):
        values = values.to_numpy()
    if hasattr(values, "dtype") and hasattr(values, "tolist") and getattr(values, "ndim", 0) > 0:
        if values.dtype.kind != "f" or values.dtype.itemsize == 8:
            return list(values.tolist())
        # `tolist` would widen these, and the shortest decimal of a float32 is not that of its double.
        return list(getattr(values, "A", values))
    if isinstance(values, (str, bytes, Mapping, Set)) or not _is_sequence(values):
        raise ShapeError(f"{name} is {values!r:.60}, but must be a sequence")
    return list(values)


def _is_sequence(value: Any) -> bool:
    return hasattr(value, "__iter__") and not isinstance(value, str) and getattr(value, "ndim", 1) > 0


def vector(values: Any, name: str, length: int, reason: str) -> list[Any]:
    """The entries of a flat sequence, a column or a row, of which there must be `length`."""
    entries = items(values.toarray() if hasattr(values, "toarray") else values, name)
    if entries and all(map(_is_sequence, entries)):
        rows = [items(row, name) for row in entries]
        if len(rows) > 1 and any(len(row) != 1 for row in rows):
            raise ShapeError(f"{name} is a matrix, but must be a vector")
        entries = [entry for row in rows for entry in row]
    if len(entries) != length:
        raise ShapeError(f"{name} has {len(entries)} entries, but {reason}")
    return entries


def matrix(values: Any, name: str) -> tuple[Rows, int | None]:
    """The nonzeros of each row, and the number of columns if it shows."""
    if hasattr(values, "tocoo"):
        if len(values.shape) != 2:
            raise ShapeError(f"{name} has the shape {values.shape}, but must be a matrix")
        sparse = values.tocoo()
        rows: Rows = [[] for _ in range(values.shape[0])]
        for i, j, entry in zip(
            sparse.row.tolist(), sparse.col.tolist(), items(sparse.data, name), strict=True
        ):
            rows[i].append((j, exact(entry, f"{name}[{i}, {j}]")))
        return rows, values.shape[1]
    dense = [items(row, f"row {i} of {name}") for i, row in enumerate(items(values, name))]
    for i, row in enumerate(dense):
        if len(row) != len(dense[0]):
            raise ShapeError(f"row {i} of {name} has {len(row)} entries, but row 0 has {len(dense[0])}")
    return [_nonzeros(row, f"{name}[{i}, ") for i, row in enumerate(dense)], len(dense[0]) if dense else None


def _nonzeros(entries: list[Any], opening: str) -> list[tuple[int, Exact]]:
    terms = []
    for j, entry in enumerate(entries):
        if type(entry) is not int:
            if _is_sequence(entry):
                raise ShapeError(f"{opening}{j}] is a sequence, but must be a number")
            entry = 0 if type(entry) is float and entry == 0 else exact(entry, f"{opening}{j}]")
        if entry:
            terms.append((j, entry))
    return terms


def bounds(values: Any, sign: int, name: str, n: int) -> list[Exact | None]:
    """One bound for each of `n` variables, from one for all or one for each."""
    if values is None or is_number(values):
        return [side(values, sign, name)] * n
    entries = vector(values, name, n, f"there are {n} variables")
    return [side(entry, sign, f"{name}[{j}]") for j, entry in enumerate(entries)]


def _system(a: Any, b: Any, names: tuple[str, str], n: int) -> list[tuple[list[tuple[int, Exact]], Any]]:
    """Each row of `a` with its entry of `b`."""
    if (a is None) != (b is None):
        raise ShapeError(f"{names[0]} and {names[1]} must be given together")
    if a is None:
        return []
    rows, width = matrix(a, names[0])
    if width not in (None, n):
        raise ShapeError(f"{names[0]} has {width} columns, but there are {n} variables")
    return list(zip(rows, vector(b, names[1], len(rows), f"{names[0]} has {len(rows)} rows"), strict=True))


def model_data(
    q: Any, a: Any, b: Any, c: Any, a_eq: Any, b_eq: Any, lower: Any, upper: Any, maximize: bool
) -> ModelData:
    if q is None and c is None:
        raise ShapeError("Q or c must be given, to tell the number of variables")
    products, width = matrix(q, "Q") if q is not None else ([], None)
    if width not in (None, len(products)):
        raise ShapeError(f"Q has {len(products)} rows and {width} columns, but must be square")
    if q is None:
        c = items(c, "c")
    n = len(c if q is None else products)
    linear = [] if c is None else _nonzeros(vector(c, "c", n, f"there are {n} variables"), "c[")
    rows: list[RowData] = []
    for i, (terms, value) in enumerate(_system(a, b, ("A", "b"), n)):
        rows.append((f"c{len(rows) + 1}", terms, None, side(value, 1, f"b[{i}]")))
    for i, (terms, value) in enumerate(_system(a_eq, b_eq, ("A_eq", "b_eq"), n)):
        both = exact(value, f"b_eq[{i}]")
        rows.append((f"c{len(rows) + 1}", terms, both, both))
    names = (f"x{j + 1}" for j in range(n))
    variables = list(zip(names, bounds(lower, -1, "lower", n), bounds(upper, 1, "upper", n), strict=True))
    quadratic = [(i, j, entry) for i, row in enumerate(products) for j, entry in row]
    return ModelData(bool(maximize), variables, 0, linear, quadratic, rows)
