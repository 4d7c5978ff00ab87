"""The families, their options, and the one way to generate from them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from solver_core.errors import InputError
from solver_core.formats.generators import classics, graphs
from solver_core.formats.generators.planted import check_planted, planted
from solver_core.linalg import Array
from solver_core.problem import Problem

Rng = np.random.Generator


class Option(NamedTuple):
    name: str
    label: str
    default: Callable[[int], int] | int  # a function gets the size
    least: int
    most: int

    def default_for(self, size: int) -> int:
        return self.default(size) if callable(self.default) else self.default


class Generated(NamedTuple):
    problem: Problem
    optimum: float | None = None  # where it is known without solving


class Family(NamedTuple):
    title: str
    summary: str
    build: Callable[..., Generated]  # takes a random generator, a name and the options in order
    options: tuple[Option, ...]  # the first is the size
    check: Callable[..., None] = lambda *values: None  # refuses options that do not go together


def _symmetric(rng: Rng, n: int) -> Array:
    upper = np.triu(rng.uniform(-1, 1, (n, n)))
    return upper + np.triu(upper, 1).T


def _random(rng: Rng, name: str, n: int, m: int, rank: int) -> Generated:
    return Generated(*planted(rng, n, m, rank, name))


def _on_random_graph(kind: str, rng: Rng, name: str, n: int, degree: int) -> Generated:
    return Generated(graphs.GRAPH_PROBLEMS[kind](graphs.random_graph(rng, n, degree), name))


def _eigenvalue(rng: Rng, name: str, n: int) -> Generated:
    B = _symmetric(rng, n)
    return Generated(classics.least_eigenvalue(B, name), float(np.linalg.eigvalsh(B)[0]))


def _correlation(rng: Rng, name: str, n: int) -> Generated:
    B = _symmetric(rng, n)
    np.fill_diagonal(B, 1.0)
    return Generated(classics.nearest_correlation(B, name))


def _lyapunov(rng: Rng, name: str, n: int) -> Generated:
    F = rng.standard_normal((n, n)) / np.sqrt(n)
    F -= (np.linalg.eigvals(F).real.max() + 0.5) * np.eye(n)
    return Generated(classics.lyapunov(F, name))


def _polynomial(rng: Rng, name: str, half_degree: int) -> Generated:
    coefficients = np.asarray(classics.random_polynomial(rng, half_degree).coef, float)
    return Generated(classics.polynomial_minimum(coefficients, name))


def _chain(rng: Rng, name: str, count: int) -> Generated:
    return Generated(graphs.chain(rng, count, name))


def _size(label: str, default: int, most: int, least: int = 2) -> Option:
    return Option("size", label, default, least, most)


_DEGREE = Option("degree", "Average degree", 4, 1, 200)

FAMILIES = {
    "random": Family(
        "Random",
        "Random data built around a planted solution, so the optimum is known.",
        _random,
        (
            _size("Size n", 6, 3000),
            Option("constraints", "Constraints m", lambda n: n, 1, 20_000),
            Option("rank", "Rank of X*", lambda n: max(1, n // 3), 1, 2999),
        ),
        check_planted,
    ),
    "maxcut": Family(
        "Max-cut",
        "The Goemans–Williamson bound on the largest cut of a random graph.",
        partial(_on_random_graph, "maxcut"),
        (_size("Vertices", 12, 10_000), _DEGREE),
    ),
    "theta": Family(
        "Lovász theta",
        "The Lovász number of a random graph, a bound on its largest independent set.",
        partial(_on_random_graph, "theta"),
        (_size("Vertices", 10, 3000), _DEGREE),
    ),
    "eigenvalue": Family(
        "Least eigenvalue",
        "The least eigenvalue of a random symmetric matrix, with one constraint.",
        _eigenvalue,
        (_size("Size n", 6, 3000, least=1),),
    ),
    "correlation": Family(
        "Nearest correlation matrix",
        "The correlation matrix nearest to a random symmetric one, in the Frobenius norm.",
        _correlation,
        (_size("Size", 5, 100),),
    ),
    "lyapunov": Family(
        "Lyapunov stability",
        "The least quadratic Lyapunov function that proves a random linear system stable.",
        _lyapunov,
        (_size("States", 4, 150, least=1),),
    ),
    "sos": Family(
        "Polynomial minimum",
        "The global minimum of a random polynomial in one variable, by sums of squares.",
        _polynomial,
        (_size("Half the degree", 3, 500, least=1),),
    ),
    "chain": Family(
        "Chain of small blocks",
        "Blocks of size 5, each tied to the next, so that the Schur matrix is sparse.",
        _chain,
        (_size("Blocks", 4, 100_000, least=1),),
    ),
}


def checked_options(family: str, **chosen: int | None) -> list[int]:
    """Return the values of all the family's options in order, with the defaults filled in."""
    if family not in FAMILIES:
        raise InputError(f"the family must be one of {', '.join(FAMILIES)}, not {family!r}")
    values: list[int] = []
    for option in FAMILIES[family].options:
        value = chosen.get(option.name)
        value = option.default_for(values[0] if values else 0) if value is None else value
        if not option.least <= value <= option.most:
            bounds = f"between {option.least} and {option.most:,}"
            raise InputError(f"the {option.name} of {family} must be {bounds}, not {value}")
        values.append(value)
    FAMILIES[family].check(*values)
    return values


def generate(family: str, seed: int = 0, **chosen: int | None) -> Generated:
    values = checked_options(family, **chosen)
    if seed < 0:
        raise InputError(f"the seed must not be negative, but is {seed}")
    name = f"{family} (size {values[0]}, seed {seed})"
    return FAMILIES[family].build(np.random.default_rng(seed), name, *values)
