"""Importing this module registers the solver `iqp` with Pyomo. It needs the extra `pyomo`.

Both `pyomo.environ.SolverFactory("iqp")` and the factory of `pyomo.contrib.solver` then find it.
"""

from __future__ import annotations

import datetime
import math
import time
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

try:
    from pyomo.common.collections import ComponentMap
    from pyomo.contrib.solver.common import base, factory, results, solution_loader, util
    from pyomo.core import Constraint, Objective, SOSConstraint, expr, maximize, value
    from pyomo.core.base.block import BlockData
except ImportError as _error:
    raise ImportError('iqp.pyomo needs Pyomo 6.11 or later: pip install "iqp[pyomo]"') from _error

from . import Expression, Model, Progress, Result, UnsupportedError, __version__
from ._numbers import exact
from ._types import Exact

__all__ = ["Solver"]


class _Translation:
    """A Pyomo model as one of ours. Pyomo's own reductions work in floats, so this walks its expressions."""

    def __init__(self, block: BlockData) -> None:
        self.model, self.variables = Model(), ComponentMap()
        self._walker = expr.StreamBasedExpressionVisitor(
            initializeWalker=self._leaf,
            beforeChild=lambda _, child, __: self._leaf(child),
            exitNode=self._combine,
        )
        for component in block.component_objects(active=True):
            if component.ctype is SOSConstraint or component.ctype.__name__ in _UNSUPPORTED:
                raise UnsupportedError(
                    f"{component.name} is a {component.ctype.__name__}, which iqp does not take"
                )
        objectives = list(block.component_data_objects(Objective, active=True))
        if len(objectives) > 1:
            raise UnsupportedError(f"the model has {len(objectives)} active objectives, and iqp takes one")
        for objective in objectives:
            optimize = self.model.maximize if objective.sense == maximize else self.model.minimize
            optimize(self._walk(objective.expr))
        for constraint in block.component_data_objects(Constraint, active=True):
            lower, body, upper = map(self._side, constraint.to_bounded_expression())
            self.model.add_constraint((Expression() + body).between(lower, upper), constraint.name)

    def _walk(self, node: Any) -> Any:
        return self._walker.walk_expression(node)

    def _side(self, node: Any) -> Any:
        """As `_walk`, but a lone number may be infinite."""
        if not hasattr(node, "is_expression_type"):
            return node
        return (
            self._walk(node) if node.is_expression_type() or node.is_potentially_variable() else value(node)
        )

    def _leaf(self, node: Any) -> tuple[bool, Any]:
        """Whether to descend into `node`, and if not its value."""
        if not hasattr(node, "is_expression_type"):
            return False, exact(node, "a coefficient")
        if node.is_expression_type():
            return True, None
        if not node.is_variable_type() or node.fixed:
            return False, exact(value(node), str(node))
        if node not in self.variables:
            if not node.is_integer() or (node.domain.bounds()[0] or 0) % 1:
                raise UnsupportedError(f"{node.name} is not an integer variable, and iqp takes no other kind")
            self.variables[node] = self.model.add_variable(node.name, node.lb, node.ub)
        return False, self.variables[node]

    def _combine(self, node: Any, operands: Sequence[Any]) -> Any:
        if node.is_named_expression_type():
            return operands[0]
        if isinstance(node, expr.SumExpression):
            return sum(operands)
        if isinstance(node, expr.NegationExpression):
            return -operands[0]
        if isinstance(node, expr.ProductExpression):
            return operands[0] * operands[1]
        is_constant = not any(isinstance(operand, Expression) for operand in operands)
        if isinstance(node, expr.DivisionExpression):
            return (Fraction(operands[0]) if is_constant else operands[0]) / operands[1]
        if isinstance(node, expr.PowExpression) and not isinstance(operands[1], Expression):
            return (
                exact(Fraction(operands[0]) ** operands[1], str(node))
                if is_constant
                else operands[0] ** operands[1]
            )
        if is_constant:
            return exact(node._apply_operation(operands), str(node))
        raise UnsupportedError(f"{node!s:.80} is not a polynomial")


# Components that constrain a model but are no `Constraint`.
_UNSUPPORTED = ("Complementarity", "Disjunct", "Disjunction", "LogicalConstraint")


class _Loader(solution_loader.SolutionLoader):  # type: ignore[misc]
    def __init__(self, block: BlockData, values: ComponentMap | None) -> None:
        self._pyomo_model, self._values = block, values

    def get_number_of_solutions(self) -> int:
        return int(self._values is not None)

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> ComponentMap:
        if self._values is None:
            raise util.NoSolutionError()
        wanted = self._values if vars_to_load is None else vars_to_load
        return ComponentMap(
            (variable, self._values[variable]) for variable in wanted if variable in self._values
        )

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> dict[Any, float]:
        raise util.NoDualsError()

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> dict[Any, float]:
        raise util.NoReducedCostsError()


def _approximately(number: Exact | None) -> float | None:
    try:
        return None if number is None else float(number)
    except OverflowError:
        return math.inf if number is not None and number > 0 else -math.inf


class Solver(base.SolverBase):  # type: ignore[misc]
    """iqp as a Pyomo solver. `solver_options` takes `iqp.Options`, and `certificate`.

    Variables receive Python integers. Pyomo's results hold floats, so the exact `iqp.Result` is in
    `results.extra_info.result`.
    """

    def available(self) -> Any:
        return base.Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.split("-")[0].split("."))

    def solve(self, model: BlockData, **kwargs: Any) -> Any:
        """Solves a model with integer variables, linear constraints and a quadratic objective."""
        began, started = datetime.datetime.now(datetime.timezone.utc), time.monotonic()
        config = self.config(value=kwargs, preserve_implicit=True)
        translation = _Translation(model)
        options = {
            "time_limit": config.time_limit,
            "threads": config.threads,
            **config.solver_options.value(),
        }
        if config.tee:
            options.setdefault("progress", _Log(config.tee))
        result = translation.model.solve(**options)

        found = results.Results()
        found.solver_name, found.solver_version, found.solver_config = self.name, self.version(), config
        found.termination_condition, found.solution_status = _conditions(result, options)
        has_point = result.values is not None and result.status != "unbounded"
        found.incumbent_objective = _approximately(result.objective) if has_point else None
        found.objective_bound = _approximately(result.bound)
        values = (
            ComponentMap((own, result[x]) for own, x in translation.variables.items()) if has_point else None
        )
        found.solution_loader = _Loader(model, values)
        found.extra_info.result = result
        found.timing_info.start_timestamp, found.timing_info.wall_time = began, time.monotonic() - started
        found.timing_info.timer = config.timer
        for stream in config.tee:
            print(f"iqp: {result.status}, objective {result.objective}, {result.nodes} nodes", file=stream)
        if config.raise_exception_on_nonoptimal_result and result.status != "optimal":
            raise util.NoOptimalSolutionError()
        if config.load_solutions and has_point:
            found.solution_loader.load_vars()
        return found


class _Log:
    """Prints a line at each better point."""

    def __init__(self, streams: Sequence[Any]) -> None:
        self._streams = streams
        self._last: Exact | None = None

    def __call__(self, state: Progress) -> None:
        for stream in self._streams if state.objective != self._last else ():
            print(f"iqp: {state.seconds:.1f} s, best {state.objective}, bound {state.bound}", file=stream)
        self._last = state.objective


def _conditions(result: Result, options: dict[str, Any]) -> tuple[Any, Any]:
    end, status = results.TerminationCondition, results.SolutionStatus
    if result.status != "limit":
        return {
            "optimal": (end.convergenceCriteriaSatisfied, status.optimal),
            "infeasible": (end.provenInfeasible, status.noSolution),
            "unbounded": (end.unbounded, status.noSolution),
        }[result.status]
    seconds, nodes = options.get("time_limit"), options.get("node_limit")
    if seconds is not None and result.seconds >= seconds:
        cause = end.maxTimeLimit
    else:
        cause = end.interrupted if nodes is None else end.iterationLimit
    return cause, status.noSolution if result.values is None else status.feasible


factory.SolverFactory.register("iqp", doc="An exact solver for integer quadratic programs")(Solver)
