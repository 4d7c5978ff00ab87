"""The cost rule that chooses the order of `adaptive`'s step.

A higher order takes fewer iterations, in proportion to about 1 + 12/p. Each then costs p − 1 solves
and about p²/2 matrix products more. So it pays where M dominates, and less where large blocks do.
The costs are rough nanoseconds from the problem's sizes alone, so the choice never varies.
"""

from solver_core.algebra import LARGE, dense_cost, least_sparse_cost
from solver_core.problem import Problem

# An odd order's denominator always has a real root, which cuts steps short. Beyond 10, rounding in
# the terms takes back the gain.
_ORDERS = (6, 8, 10)
_FLOP, _TOUCH, _CALLS = 0.02, 1.0, 30_000.0


def cheapest_order(problem: Problem) -> int:
    return min(_ORDERS, key=lambda p: (1 + 12 / p) * step_cost(problem, p))


def step_cost(problem: Problem, order: int) -> float:
    stacks, m = problem.layout.stacks, problem.m
    touching = _TOUCH * problem.layout.length + _CALLS * len(stacks) / 4
    product = touching + sum(2 * _FLOP * stack.shape[0] * stack.size**3 for stack in stacks)
    rough_product = product / 2 if stacks[0].size >= LARGE else product
    entries = problem.sparse_schur_entries
    factoring = dense_cost(m) if entries is None else least_sparse_cost(m, entries)
    solve = 2 * product + 6 * touching + _TOUCH * ((entries or m * m) + 2 * problem.flat_A.nnz)
    fixed = factoring + 50 * _TOUCH * problem.flat_A.nnz + 12 * product + 80 * touching
    return fixed + max(2, order - 1) * solve + (order - 1) * (order - 2) / 2 * rough_product
