"""Models in whole numbers with a known optimum, and the routes by which a user can give them.

Each is min cᵀv + constant with Ev = f, Lv + l ≥ 0, Qv + q in a second-order cone and
Σ vᵢFᵢ + F₀ ⪰ 0 for each matrix inequality. A twist makes it hard to convert or to judge.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.io import savemat
from scipy.linalg import block_diag

from solver_core import Problem, load

TWISTS = ("plain", "offset", "idle", "dependent", "gap", "infeasible")


class Planted(NamedTuple):
    """Each affine map is an array whose last axis has the coefficients and then the constant."""

    objective: np.ndarray
    equations: np.ndarray
    inequalities: np.ndarray
    norm: np.ndarray
    matrices: list
    optimum: float  # ∞ if it is infeasible

    def mapped(self, change):
        """Apply a function to each affine map."""
        *vectors, matrices, optimum = self
        return Planted(*map(change, vectors), [change(each) for each in matrices], optimum)


def _unimodular(rng, n):
    return np.tril(rng.integers(-1, 2, (n, n)), -1) + np.eye(n, dtype=int)


def _plain(rng):
    """Plant a strictly complementary pair at v = 0, with a direction into each cone."""
    width, order = int(rng.integers(3, 6)), int(rng.integers(2, 4))

    def affine(constant, inward):
        coefficients = rng.integers(-3, 4, (*np.shape(constant), width))
        coefficients[..., 0] = inward
        return np.concatenate([coefficients, np.asarray(constant)[..., None]], axis=-1)

    U = _unimodular(rng, order)
    V = np.rint(np.linalg.inv(U)).astype(int)
    matrix = affine(U[:, :1] @ U[:, :1].T, np.eye(order))
    matrix = matrix + matrix.swapaxes(0, 1)
    equations = affine(np.zeros(2, int), 0)
    equations[:, 1:3] = [[1, 2], [1, 3]]
    inequalities = affine(np.array([0, 2, 3]), 1)
    norm = affine(np.array([5, 3, 4]), [1, 0, 0])
    objective = np.tensordot(V[1:].T @ V[1:], matrix) + rng.integers(-2, 3, 2) @ equations
    objective = objective + inequalities[0] + np.array([5, -3, -4]) @ norm
    objective[-1] = optimum = int(rng.integers(-9, 10))
    return Planted(objective, equations, inequalities, norm, [matrix], optimum)


def _moved(planted, origin):
    def move(affine):
        moved = affine.copy()
        moved[..., -1] -= affine[..., :-1] @ origin
        return moved

    return planted.mapped(move)


def _with_gap(rng, planted):
    """Add min a with [0, a, 0; a, b, 0; 0, 0, a + 1] ⪰ 0, whose dual has the value −1."""
    planted = planted.mapped(lambda affine: np.insert(affine, [-1, -1], 0, axis=-1))
    matrix = np.zeros((3, 3, len(planted.objective)), int)
    matrix[0, 1, -3] = matrix[1, 0, -3] = matrix[2, 2, -3] = 1
    matrix[1, 1, -2] = matrix[2, 2, -1] = 1
    U = _unimodular(rng, 3)
    planted.objective[-3] = 1
    return planted._replace(matrices=[*planted.matrices, np.einsum("ij,jkv,lk->ilv", U, matrix, U)])


def planted_model(seed, twist):
    rng = np.random.default_rng(seed)
    planted = _plain(rng)
    width = len(planted.objective) - 1
    size = 10 ** int(rng.integers(3, 13)) if twist in ("offset", "infeasible") else 1
    if twist == "idle":
        bounds = np.zeros((2 * width, width + 1))
        bounds[:, :-1] = np.vstack([np.eye(width), -np.eye(width)])
        bounds[:, -1] = 10.0 ** rng.integers(6, 21)
        return planted._replace(inequalities=np.vstack([planted.inequalities, bounds]))
    if twist == "dependent":
        N = 10 ** int(rng.integers(2, 8))
        mixing = np.array([[N, N + 1], [N - 1, N], [1, 1]])[: 2 + seed % 2]
        planted = planted._replace(equations=mixing @ planted.equations)
    if twist == "gap":
        planted = _with_gap(rng, planted)
        width += 2
    if twist == "infeasible":
        below = -planted.objective
        below[-1] -= 1 - planted.optimum
        inequalities = np.vstack([planted.inequalities, below])
        planted = planted._replace(inequalities=inequalities, optimum=np.inf)
    return _moved(planted, size * rng.integers(-3, 4, width))


def _cvxpy_parts(planted):
    import cvxpy as cp

    v = cp.Variable(len(planted.objective) - 1, name="v")

    def value(affine):
        rows = affine.reshape(-1, affine.shape[-1]).astype(float)
        return cp.reshape(rows[:, :-1] @ v + rows[:, -1], affine.shape[:-1], order="C")

    return cp, planted.mapped(value)


def by_cvxpy(planted, folder):
    cp, parts = _cvxpy_parts(planted)
    rules = [parts.equations == 0, parts.inequalities >= 0, cp.SOC(parts.norm[0], parts.norm[1:])]
    rules += [matrix >> 0 for matrix in parts.matrices]
    return Problem.from_cvxpy(cp.Problem(cp.Minimize(parts.objective), rules))


def by_cvxpy_with_slacks(planted, folder):
    """Each cone holds a variable of its own, which equations tie to the free ones."""
    cp, parts = _cvxpy_parts(planted)
    slack, cone = cp.Variable(parts.inequalities.shape, nonneg=True), cp.Variable(3)
    rules = [parts.equations == 0, parts.inequalities == slack, parts.norm == cone]
    rules += [cp.norm(cone[1:]) <= cone[0]]
    rules += [matrix == cp.Variable(matrix.shape, PSD=True) for matrix in parts.matrices]
    return Problem.from_cvxpy(cp.Problem(cp.Minimize(parts.objective), rules))


def by_sedumi(planted, folder):
    """The format has no constant, so that is the cost of a variable that is fixed at 1."""
    cones = [planted.inequalities, planted.norm]
    cones += [matrix.reshape(-1, matrix.shape[-1]) for matrix in planted.matrices]
    rows = np.vstack([*cones, planted.equations]).astype(float)
    slacks = -np.eye(len(rows), sum(map(len, cones)))
    A = block_diag(1.0, np.hstack([rows[:, :-1], slacks]))
    c = np.concatenate([np.roll(planted.objective, 1), np.zeros(slacks.shape[1])])
    K = {"f": len(planted.objective), "l": len(cones[0]), "q": 3}
    K["s"] = [len(matrix) for matrix in planted.matrices]
    savemat(folder / "planted.mat", {"A": A, "b": np.append(1, -rows[:, -1]), "c": c, "K": K})
    return load(folder / "planted.mat")


def by_cbf(planted, folder):
    rows = np.vstack([planted.equations, planted.inequalities, planted.norm])
    lower = [np.tril(np.moveaxis(matrix, -1, 0)) for matrix in planted.matrices]

    def entries(array, *first):
        return [(*first, *index, int(array[*index])) for index in np.argwhere(array)]

    listed = {
        "PSDCON": [(len(matrix),) for matrix in planted.matrices],
        "OBJACOORD": entries(planted.objective[:-1]),
        "ACOORD": entries(rows[:, :-1]),
        "BCOORD": entries(rows[:, -1]),
        "HCOORD": [entry for k, each in enumerate(lower) for entry in entries(each[:-1], k)],
        "DCOORD": [entry for k, each in enumerate(lower) for entry in entries(each[-1], k)],
    }
    width = rows.shape[1] - 1
    lines = ["VER", 3, "OBJSENSE", "MIN", "VAR", f"{width} 1", f"F {width}", "CON"]
    lines += [f"{len(rows)} 3", f"L= {len(planted.equations)}"]
    lines += [f"L+ {len(planted.inequalities)}", "Q 3", "OBJBCOORD", int(planted.objective[-1])]
    for keyword, items in listed.items():
        lines += [keyword, len(items), *(" ".join(map(str, item)) for item in items)]
    (folder / "planted.cbf").write_text("\n".join(map(str, lines)), encoding="utf-8")
    return load(folder / "planted.cbf")


def by_typing(planted, folder):
    """Each constraint is divided by 7, which no decimal holds."""
    from solver_core.formats import parse_problem

    def text(affine, divisor=7):
        if affine.ndim > 1:
            return "[" + "; ".join(", ".join(map(text, row)) for row in affine) + "]"
        terms = [f"({int(each)}/{divisor})*v{i}" for i, each in enumerate(affine[:-1])]
        return "(" + " + ".join([*terms, f"({int(affine[-1])}/{divisor})"]) + ")"

    t, x, y = planted.norm
    arrow = np.array([[t, x, y], [x, t, 0 * t], [y, 0 * t, t]])
    lines = [f"minimize {text(planted.objective, 1)}"]
    lines += [f"{text(row)} == 0" for row in planted.equations]
    lines += [f"{text(row)} >= 0" for row in [*planted.inequalities, arrow, *planted.matrices]]
    return parse_problem("\n".join(lines))


ROUTES = (by_cvxpy, by_cvxpy_with_slacks, by_sedumi, by_cbf, by_typing)


def planted_tree(seed, folder):
    """Return the max-cut relaxation of a tree with long decimal weights, and its optimum."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(3, 8))
    weights = [f"{rng.integers(-3, 9)}.{rng.integers(10**17, 10**18)}7" for _ in range(n - 1)]
    edges = [f"{rng.integers(v) + 1} {v + 1} {weight}" for v, weight in enumerate(weights, 1)]
    (folder / "tree.txt").write_text("\n".join([f"{n} {n - 1}", *edges]), encoding="utf-8")
    optimum = sum(max(0, Fraction(weight)) for weight in weights)
    return load(folder / "tree.txt", graph="maxcut"), optimum
