"""The cost rule that chooses the order of `adaptive`'s step.

A higher order takes fewer iterations, in proportion to about 1 + 8/p. Each then costs p solves and
p(p − 1)/2 matrix products more. So it pays where M dominates, and less where large blocks do.
The costs are rough nanoseconds from the problem's sizes alone, so the choice never varies.
"""

from solver_core.algebra import dense_cost, least_sparse_cost
from solver_core.problem import Problem

_ORDERS = (4, 5, 6, 8, 10, 12)
_FLOP, _TOUCH, _CALLS = 0.02, 1.0, 30_000.0


def cheapest_order(problem: Problem) -> int:
    return min(_ORDERS, key=lambda p: (1 + 8 / p) * step_cost(problem, p))


def step_cost(problem: Problem, order: int) -> float:
    stacks, m = problem.layout.stacks, problem.m
    touching = _TOUCH * problem.layout.length + _CALLS * len(stacks) / 4
    product = touching + sum(2 * _FLOP * stack.shape[0] * stack.size**3 for stack in stacks)
    entries = problem.sparse_schur_entries
    factoring = dense_cost(m) if entries is None else least_sparse_cost(m, entries)
    solve = 2 * product + 6 * touching + _TOUCH * ((entries or m * m) + 2 * problem.flat_A.nnz)
    schur = factoring + 20 * _TOUCH * problem.flat_A.nnz
    fixed = schur + 12 * product + 40 * touching
    return fixed + order * solve + order * (order - 1) / 2 * product
