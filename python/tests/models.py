"""Seeded models, and plain enumeration to judge their answers."""

import itertools
import random

import iqp


def random_program(seed, n=3, width=3):
    """The arguments of `iqp.solve` for a small indefinite program on a box."""
    rng = random.Random(seed)

    def draw(rows):
        return [[rng.randint(-5, 5) for _ in range(n)] for _ in range(rows)]

    return {
        "Q": draw(n),
        "A": draw(2),
        "b": [rng.randint(-12, 9) for _ in range(2)],
        "c": draw(1)[0],
        "lower": -width,
        "upper": width - 1,
        "maximize": rng.random() < 0.5,
    }


def dot(a, x):
    return sum(u * v for u, v in zip(a, x, strict=True))


def enumerated(Q, A, b, c, lower, upper, maximize):
    """The values of all feasible points, the best first."""
    box = itertools.product(range(lower, upper + 1), repeat=len(Q))
    points = [x for x in box if all(dot(row, x) <= side for row, side in zip(A, b, strict=True))]
    return sorted((dot([dot(row, x) for row in Q], x) + dot(c, x) for x in points), reverse=maximize)


def dense_box(n, seed=0):
    """Hard in proportion to `n`. No test will finish 150."""
    rng = random.Random(seed)
    q = [[rng.randint(-99, 99) for _ in range(n)] for _ in range(n)]
    return iqp.Model.from_matrices(q, lower=-1, upper=1)


def budget():
    """With the side `s` for `budget`, the optimum is `s*s // 4`."""
    model = iqp.Model()
    x, y = model.add_variable("x", 0), model.add_variable("y", 0)
    model.add_constraint(x + y <= 7, "budget")
    model.maximize(x * y)
    return model


def is_improving_ray(model, result):
    def at(t):
        return iqp.Solution(0, {name: value + t * result.ray[name] for name, value in result.values.items()})

    sign = 1 if model.sense == "maximize" else -1
    return sign * at(10**30)[model.objective] > sign * result.objective + 10**20
