"""Long second-order cones as trees of short ones, whose blocks cost far less.

‖x‖ ≤ t is the same as ‖x_part‖ ≤ u_j for each part, with ‖u‖ ≤ t.
"""

from typing import NamedTuple

import numpy as np

from solver_core.algebra import Indices
from solver_core.conic.cones import Cone, ConeKind

LONGEST_WHOLE = 32
_PART = 12


class Split(NamedTuple):
    """New cones, whose coordinates are the old ones and each u_j twice."""

    cones: list[Cone]
    places: Indices  # of each old coordinate among the new ones
    twins: Indices  # (2, count): new coordinates that must be equal
    sources: Indices  # the old coordinate of each new one; for a u_j, the first of its cone


def split_long_cones(cones: list[Cone]) -> Split:
    length = sum(cone.length for cone in cones)
    if not any(map(_is_long, cones)):
        return Split(cones, np.arange(length), np.zeros((2, 0), np.intp), np.arange(length))
    # A label below `length` is an old coordinate, and any other is a u_j.
    short, labels, roots, start = [], [], list[int](), 0
    for cone in cones:
        own = np.arange(start, start + cone.length)
        while _is_long(Cone(cone.kind, len(own))):
            head = 2 if cone.kind is ConeKind.ROTATED else 1
            parts = np.array_split(own[head:], -(-(len(own) - head) // _PART))
            norms = length + len(roots) + np.arange(len(parts))
            short += [Cone(ConeKind.SECOND_ORDER, 1 + len(part)) for part in parts]
            labels += [np.append(norm, part) for norm, part in zip(norms, parts, strict=True)]
            roots += [start] * len(parts)
            own = np.append(own[:head], norms)
        short.append(Cone(cone.kind, len(own)) if cone.is_quadratic else cone)
        labels.append(own)
        start += cone.length
    label = np.concatenate(labels)
    order = np.argsort(label, kind="stable")
    sources = np.append(np.arange(length), roots)[label]
    return Split(short, order[:length], order[length:].reshape(-1, 2).T, sources)


def _is_long(cone: Cone) -> bool:
    return cone.size > LONGEST_WHOLE and cone.is_quadratic
