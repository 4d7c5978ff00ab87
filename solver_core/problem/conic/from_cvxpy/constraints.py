"""Which of the user's constraints each compiled one belongs to.

A written constraint keeps its id. To spell out a function such as a norm, CVXPY adds variables and
constraints of its own: those belong to whoever uses these variables.
"""

from collections import defaultdict
from typing import Any

import numpy as np
import scipy.sparse as sp
from cvxpy.constraints import Equality, Inequality, NonPos, Zero
from scipy.sparse.csgraph import connected_components

from solver_core.linalg import Array, Indices, Mask, Sparse
from solver_core.problem.conic.from_cvxpy.source_lines import constraint_names, source_text
from solver_core.problem.conic.from_cvxpy.written_text import WrittenText
from solver_core.problem.conic.names import DOMAIN_OF, Names
from solver_core.problem.conic.program import Constraints, Variables


def written_owners(compiled: list[Any], compilation: Any) -> tuple[list[Any], Indices, Mask]:
    """Return the written constraints, and two facts about each compiled one.

    These are the written constraint that it is, or −1, and whether it is the imaginary part.
    """
    if compilation is None:
        return compiled, np.arange(len(compiled)), np.zeros(len(compiled), bool)
    written, final_ids = compilation.problem.constraints, compilation.chain.compose_constr_id_map()
    imaginary_ids: dict[int, int] = {}
    for remembered in compilation.inverse_data:
        imaginary_ids |= getattr(remembered, "real2imag", {})
    claims = defaultdict(list)  # a list, since a constraint may be given twice
    for number, constraint in enumerate(written):
        for is_imaginary, own_id in enumerate((constraint.id, imaginary_ids.get(constraint.id))):
            claims[final_ids.get(own_id, own_id)].append((number, is_imaginary))
    found = [claims[each.id].pop(0) if claims[each.id] else (-1, 0) for each in compiled]
    owners, parts = np.array(found, np.intp).reshape(-1, 2).T
    return written, owners, parts.astype(bool)


def constraints_of(
    written: list[Any], owners: Indices, sources: Indices, G: Sparse, c: Array, variables: Variables
) -> Constraints:
    """Name the constraints, and give those that CVXPY added to their users.

    `owners` holds the written constraint of each compiled one, and `sources` the compiled
    constraint of each row.
    """
    names = constraint_names(written)
    is_auxiliary, owners = owners < 0, owners.copy()
    if is_auxiliary.any():
        domains: dict[str, int] = {}
        for source, (users, variable) in _users(owners, sources, G, c, variables.owners).items():
            if len(users) == 1 and users[0] >= 0:
                owners[source] = users[0]
                continue
            if users:
                name = "objective" if users[0] < 0 else f"shared by {names[users[0]]} and others"
            else:
                name = DOMAIN_OF + (variables.names[variable] if variable >= 0 else "a function")
                is_auxiliary[source] = variable < 0
            owners[source] = domains.setdefault(name, len(written) + len(domains))
        names += domains
    added = len(names) - len(written)
    shapes = np.zeros((len(names), max([1, *(len(each.shape) for each in written)])), np.intp)
    for row, constraint in zip(shapes, written, strict=False):
        row[: len(constraint.shape) or 1] = constraint.shape or 1
    return Constraints(
        Names.of(names),
        np.arange(len(names)) >= len(written),
        np.array([*map(_is_flipped, written), *[False] * added], bool),
        shapes,
        np.append(np.full(len(c), -1), owners[sources]),
        np.append(np.zeros(len(c), bool), is_auxiliary[sources]),
        [*(source_text(each) or WrittenText(each) for each in written), *[""] * added],
    )


def _is_flipped(constraint: Any) -> bool:
    if isinstance(constraint, Inequality):
        return not constraint.args[0].is_constant()
    return isinstance(constraint, Equality | Zero | NonPos)


def _users(
    owners: Indices, sources: Indices, G: Sparse, c: Array, variable_owners: Indices
) -> dict[int, tuple[list[int], int]]:
    """Find who uses each added constraint, with −1 for the objective.

    With the users comes the variable that the constraint bounds, or −1 if it has several.
    """
    count, columns = len(owners), G.indices
    source = np.repeat(sources, np.diff(G.indptr))
    is_added, is_hidden = owners[source] < 0, variable_owners[columns] < 0
    ties = source[is_added & is_hidden], count + columns[is_added & is_hidden]
    graph = sp.coo_array((np.ones(len(ties[0]), bool), ties), shape=(count + len(c),) * 2)
    group = connected_components(graph, directed=False)[1]

    users = defaultdict(set)
    for used in group[count + np.flatnonzero((c != 0) & (variable_owners < 0))].tolist():
        users[used].add(-1)
    uses = ~is_added & is_hidden
    for used, user in zip(group[count + columns[uses]], owners[source[uses]].tolist(), strict=True):
        users[used].add(user)
    first, last = np.full(count, len(c)), np.full(count, -1)
    np.minimum.at(first, source[is_added], variable_owners[columns[is_added]])
    np.maximum.at(last, source[is_added], variable_owners[columns[is_added]])
    bounded = np.where(first == last, last, -1).tolist()
    added = np.flatnonzero(owners < 0).tolist()
    return {each: (sorted(users[group[each]]), bounded[each]) for each in added}
