"""Long quadratic cones as many short ones, whose blocks cost far less.

‖x‖ ≤ t is the same as ‖x_part‖ ≤ u_j for each part, with ‖u‖ ≤ t. And ‖x‖² ≤ 2ab is the same as
‖x_part‖² ≤ 2ab_j for each part, with Σ b_j = b.
"""

from itertools import count, islice
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.algebra import Indices, Sparse
from solver_core.conic.cones import Cone, ConeKind, starts_of

LONGEST_WHOLE = 32
_PART = 8


class Split(NamedTuple):
    cones: list[Cone]
    to_old: Sparse  # the old coordinates from the new ones
    ties: Sparse  # ties @ new = 0, since some new coordinates are copies of each other
    sources: Indices  # for each new coordinate, an old one of the cone that it came from


def split_long_cones(cones: list[Cone]) -> Split:
    starts = starts_of(cones).tolist()
    length = starts[-1]
    # Each new coordinate is labelled with the old one that it adds to, or with a fresh number.
    fresh = count(length)
    short, labels, roots = [], [np.zeros(0, np.intp)], list[int]()
    copies = list[tuple[int, int]]()
    for cone, start in zip(cones, starts, strict=False):
        own = np.arange(start, start + cone.length)
        if cone.kind is ConeKind.ROTATED and len(own) > LONGEST_WHOLE:
            parts = _parts(own[2:])
            heads = [start, *islice(fresh, len(parts) - 1)]
            short += [Cone(cone.kind, 2 + len(part)) for part in parts]
            labels += [np.r_[a, start + 1, part] for a, part in zip(heads, parts, strict=True)]
            # Tied in a tree: a star would make M dense, and a chain ill-conditioned.
            copies += [(heads[j], heads[j // _PART]) for j in range(1, len(heads))]
            roots += [start] * (len(parts) - 1)
            continue
        while cone.kind is ConeKind.SECOND_ORDER and len(own) > LONGEST_WHOLE:
            parts = _parts(own[1:])
            heads, norms = (list(islice(fresh, len(parts))) for _ in range(2))
            short += [Cone(cone.kind, 1 + len(part)) for part in parts]
            labels += [np.append(u, part) for u, part in zip(heads, parts, strict=True)]
            copies += zip(heads, norms, strict=True)
            roots += [start] * (2 * len(parts))
            own = np.append(start, norms)
        short.append(Cone(cone.kind, len(own)) if cone.is_quadratic else cone)
        labels.append(own)
    label = np.concatenate(labels)
    shape = length + len(roots), len(label)
    by_label = sp.csr_array((np.ones(len(label)), (label, np.arange(len(label)))), shape=shape)
    first, second = np.array(copies, np.intp).reshape(-1, 2).T
    sources = np.append(np.arange(length), np.array(roots, np.intp))[label]
    return Split(short, by_label[:length], by_label[first] - by_label[second], sources)


def _parts(coordinates: Indices) -> list[Indices]:
    return np.array_split(coordinates, -(-len(coordinates) // _PART))
