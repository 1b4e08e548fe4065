"""What comes back from a solve."""

from dataclasses import dataclass
from typing import Literal

from ._errors import InputError
from ._expression import Expression, value_at
from ._types import Exact, ModelData, OutcomeData, Status


@dataclass(frozen=True)
class Solution:
    """One of the best points. Index it by a variable, a name or an expression."""

    objective: Exact
    values: dict[str, int]

    def __getitem__(self, key: Expression | str) -> Exact:
        return _look_up(self.values, key)


@dataclass(frozen=True)
class Result:
    """A verdict with its evidence. Index it by a variable, a name or an expression.

    What does not apply is `None`. Values are in the model's own sense and scale.
    """

    status: Status
    """`optimal`, `infeasible` or `unbounded`, all of them proved, or `limit` if the search was stopped."""
    objective: Exact | None
    """The objective at `values`."""
    bound: Exact | None
    """A value that no feasible point beats."""
    values: dict[str, int] | None
    """A point by name, in the model's order: the optimum, the start of the ray or the best so far."""
    ray: dict[str, int] | None
    """If unbounded: `values + t*ray` is feasible for all integers `t >= 0`, and improves without end."""
    nodes: int
    seconds: float
    best: tuple[Solution, ...] | None = None
    """With `best=K`: distinct points in order, which no missing point beats."""

    def __getitem__(self, key: Expression | str) -> Exact:
        if self.values is None:
            raise InputError(f"the result has no point, as its status is {self.status!r}")
        return _look_up(self.values, key)


@dataclass(frozen=True)
class Progress:
    """The state of a running search: the best value and the bound so far, if there are any."""

    objective: Exact | None
    bound: Exact | None
    nodes: int
    seconds: float


@dataclass(frozen=True)
class Claim:
    """What a certificate proves. `value` is the optimum or the bound."""

    status: Literal["optimal", "infeasible", "unbounded", "bound"]
    value: Exact | None


def _look_up(values: dict[str, int], key: Expression | str) -> Exact:
    if isinstance(key, Expression):
        return value_at(key, values)
    if not isinstance(key, str):
        raise TypeError(f"the index is {key!r:.60}, but must be a variable, a name or an expression")
    return values[key]


def by_name(model: ModelData, point: list[int]) -> dict[str, int]:
    return {variable[0]: value for variable, value in zip(model.variables, point, strict=True)}


def result(model: ModelData, outcome: OutcomeData, best: tuple[Solution, ...] | None = None) -> Result:
    status, objective, bound, point, ray, nodes, seconds = outcome
    values, steps = (None if vector is None else by_name(model, vector) for vector in (point, ray))
    return Result(status, objective, bound, values, steps, nodes, seconds, best)
