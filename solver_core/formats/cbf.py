"""The Conic Benchmark Format: optimise cᵀv + c₀ with v in one cone and Gv + h in another.

Here v is the scalar variables and then each PSDVAR's triangle; the rows of G are the scalar
constraints and then each PSDCON's triangle.
"""

import math

import numpy as np
import scipy.sparse as sp

from solver_core.algebra import Indices, Sparse
from solver_core.conic import (
    Cone,
    ConeKind,
    ConicModel,
    VariableMap,
    check_cones,
    to_problem,
    triangle_slot,
)
from solver_core.formats.cbf_sections import COORDINATES, KEYWORDS, SectionReader, Sections
from solver_core.formats.repeats import without_mirrored_repeats
from solver_core.formats.source import Source, at_line
from solver_core.problem import Entries, Origin, Problem, Side


def recognises(source: Source) -> bool:
    return next(source.lines("#"), (0, ""))[1] in KEYWORDS


def read(source: Source) -> Problem:
    sections = SectionReader(source).read()
    variable_cones = sections.cones["VAR"] + sections.cones["PSDVAR"]
    row_cones = sections.cones["CON"] + sections.cones["PSDCON"]
    cones, width, height = variable_cones + row_cones, _length(variable_cones), _length(row_cones)
    primal_m = height - _length([cone for cone in cones if cone.kind is ConeKind.FREE])
    dual_m = width - _length([cone for cone in cones if cone.kind is ConeKind.ZERO])
    check_cones(max(0, min(primal_m, dual_m)), cones)

    data = _affine_rows(sections, height, width)
    G, h = data[:height, :width], data[:height, [width]].toarray().ravel()
    c = sections.sense * data[[height], :width].toarray().ravel()
    side: Side = "primal" if primal_m <= dual_m else "dual"
    if side == "primal":  # x = (v, slack) with Gv − slack = −h
        A = sp.hstack([G, -sp.eye_array(height)]).tocsr()
        model = ConicModel(A, -h, np.append(c, np.zeros(height)), cones)
        v = sp.eye_array(width, width + height, format="csr")
    else:  # y = v, and the dual slack is (v, Gv + h)
        v = sp.eye_array(width, format="csr")
        A = -sp.hstack([v, G.T]).tocsr()
        model = ConicModel(A, -c, np.append(np.zeros(width), h), [cone.dual for cone in cones])
    origin = Origin(
        f"CBF, {'minimised' if sections.sense > 0 else 'maximised'}",
        side,
        sections.sense * (1 if side == "primal" else -1),
        sections.constant,
    )
    return to_problem(
        model,
        origin,
        _variable_maps(sections, side, v),
        source.name,
        source.warnings,
        source.progress,
    )


def _length(cones: list[Cone]) -> int:
    return sum(cone.length for cone in cones)


def _offsets(sections: Sections, name: str) -> Indices:
    """Where each PSDVAR starts in v, or each PSDCON among the rows."""
    lengths = [cone.length for cone in sections.cones[name]]
    return _length(sections.cones[name.removeprefix("PSD")]) + np.cumsum([0, *lengths])


def _slots(sections: Sections, name: str) -> Indices:
    """Where each scalar of VAR is in v, or of CON among the rows.

    Only SVECPSD moves them: it lists the lower triangle by column, and we the upper.
    """
    slots, start = np.arange(_length(sections.cones[name])), 0
    for cone in sections.cones[name]:
        if cone.kind is ConeKind.PSD_TRIANGLE:
            slots[start : start + cone.length] = start + triangle_slot(*np.triu_indices(cone.size))
        start += cone.length
    return slots


def _affine_rows(sections: Sections, height: int, width: int) -> Sparse:
    """[G h; c 0]."""
    data = sp.csr_array((height + 1, width + 1))
    for keyword, (indices, values, lines) in sections.coordinates.items():
        place = {"CON": np.full(len(values), height), "VAR": np.full(len(values), width)}
        matrix_of = None
        for index, meaning in zip(indices.T, COORDINATES[keyword], strict=False):
            if meaning == "entry":
                break
            cones = sections.cones[meaning]
            is_matrix = meaning.startswith("PSD")
            _check_below(index, len(cones) if is_matrix else _length(cones), meaning, lines)
            place[meaning.removeprefix("PSD")] = (_offsets if is_matrix else _slots)(
                sections, meaning
            )[index]
            if is_matrix:
                matrix_of = meaning.removeprefix("PSD")
                sizes = np.array([cone.size for cone in cones], np.intp)[index]
                _check_below(indices[:, -2:].max(axis=1), sizes, f"this {meaning}'s rows", lines)

        # Number each matrix or scalar that the section addresses, to find the repeats within it.
        owners, owner = np.unique([place["CON"], place["VAR"]], axis=1, return_inverse=True)
        i, j = indices[:, -2:].T if matrix_of else np.zeros((2, len(values)))
        entries = Entries.of(owner.ravel(), i, j, values)
        owner, i, j, values = without_mirrored_repeats(entries, lines.__getitem__)
        place = dict(zip(("CON", "VAR"), owners[:, owner], strict=True))
        if matrix_of:
            place[matrix_of] = place[matrix_of] + triangle_slot(i, j)
        weights = values * np.where(i == j, 1, math.sqrt(2))
        data += sp.csr_array((weights, (place["CON"], place["VAR"])), shape=data.shape)
    return data


def _check_below(index: Indices, count: int | Indices, what: str, lines: list[int]) -> None:
    if (is_bad := index >= count).any():
        bad = int(is_bad.argmax())
        limit = np.broadcast_to(count, index.shape)[bad]
        cause = f"index {index[bad]} is outside {what}: there are {limit}, numbered from 0"
        raise at_line(lines[bad], cause)


def _variable_maps(sections: Sections, side: Side, v: Sparse) -> list[VariableMap]:
    count = _length(sections.cones["VAR"])
    variable_maps = [VariableMap("x", (count,), side, v[_slots(sections, "VAR")])] if count else []
    offsets = _offsets(sections, "PSDVAR")
    for number, cone in enumerate(sections.cones["PSDVAR"]):
        i, j = np.indices((cone.size, cone.size)).reshape(2, -1)
        unscale = sp.diags_array(np.where(i == j, 1, math.sqrt(0.5)))
        weights = unscale @ v[offsets[number] + triangle_slot(i, j)]
        variable_maps.append(VariableMap(f"psdvar_{number}", (cone.size, cone.size), side, weights))
    return variable_maps
