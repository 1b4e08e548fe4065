"""An exact dimod sampler for binary and constrained quadratic models. It needs the extra `dimod`."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

try:
    import dimod
    import numpy as np
except ImportError as _error:
    raise ImportError('iqp.dimod needs dimod: pip install "iqp[dimod]"') from _error

from . import Expression, Model, Options, TooLargeError, UnsupportedError
from ._numbers import count

__all__ = ["Sampler"]


class Sampler(dimod.Sampler):  # type: ignore[misc]
    """Returns the `num_reads` best samples, distinct and in order, and takes `iqp.Options` besides.

    `info["status"]` is `optimal` if that is proved, and `info["objectives"]` holds the exact energies. An
    infeasible model gives no samples, and a run that a limit stops gives what it has.
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in ("num_reads", *Options.__annotations__)}

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(self, bqm: dimod.BinaryQuadraticModel, num_reads: int = 1, **options: Any) -> dimod.SampleSet:
        """Minimises a binary quadratic model."""
        model = Model()
        terms = {label: _variable(model, label, bqm.vartype, 0, 1) for label in bqm.variables}
        model.minimize(_polynomial(bqm, terms))
        samples, info = _solve(model, terms, num_reads, self.remove_unknown_kwargs(**options))
        return dimod.SampleSet.from_samples_bqm(samples, bqm, info=info)

    def sample_cqm(
        self, cqm: dimod.ConstrainedQuadraticModel, num_reads: int = 1, **options: Any
    ) -> dimod.SampleSet:
        """Minimises a model with binary, spin and integer variables and hard, linear constraints."""
        model = Model()
        terms = {
            v: _variable(model, v, cqm.vartype(v), cqm.lower_bound(v), cqm.upper_bound(v))
            for v in cqm.variables
        }
        model.minimize(_polynomial(cqm.objective, terms))
        for label, comparison in cqm.constraints.items():
            if comparison.lhs.is_soft() or not comparison.lhs.is_linear():
                kind = "soft" if comparison.lhs.is_soft() else "quadratic"
                raise UnsupportedError(
                    f"constraint {label!r} is {kind}, and iqp takes only hard, linear ones"
                )
            sense, rhs = comparison.sense.value, comparison.rhs
            sides = None if sense == "<=" else rhs, None if sense == ">=" else rhs
            model.add_constraint(_polynomial(comparison.lhs, terms).between(*sides))
        samples, info = _solve(model, terms, num_reads, self.remove_unknown_kwargs(**options))
        found = dimod.SampleSet.from_samples_cqm(samples, cqm, info=info)
        # dimod has checked the constraints in floats, and iqp exactly.
        found.record.is_feasible[:] = found.record.is_satisfied[:] = True
        return found


def _variable(model: Model, label: Hashable, vartype: Any, lower: float, upper: float) -> Expression:
    if vartype is dimod.REAL:
        raise UnsupportedError(f"{label!r} is a real variable, and iqp takes only integers")
    if vartype is dimod.SPIN:
        return 2 * model.add_variable(None, 0, 1) - 1
    return model.add_variable(None, lower, upper)


def _polynomial(source: Any, terms: Mapping[Hashable, Expression]) -> Expression:
    linear: Expression = sum(
        (terms[v] * bias for v, bias in source.iter_linear()), Expression() + source.offset
    )
    total: Expression = sum((terms[u] * terms[v] * bias for u, v, bias in source.iter_quadratic()), linear)
    return total


def _solve(
    model: Model, terms: Mapping[Hashable, Expression], reads: int, options: dict[str, Any]
) -> tuple[tuple[Any, list[Hashable]], dict[str, Any]]:
    """The samples in a form that dimod takes, and their `info`."""
    result = model.solve(best=count(reads, "num_reads", least=1), **options)
    points = result.best or ([result] if result.values is not None else [])
    try:
        rows = np.array([[point[term] for term in terms.values()] for point in points], dtype=np.int64)
    except OverflowError:
        raise TooLargeError("a sample does not fit the 64 bits that dimod has for it") from None
    info = {
        "status": result.status,
        "bound": result.bound,
        "objectives": [point.objective for point in points],
    }
    return (rows.reshape(len(points), len(terms)), list(terms)), info
