"""The Conic Benchmark Format: optimise cᵀv + c₀ with v in one cone and Gv + h in another.

Here v is the scalar variables and then each PSDVAR's triangle; the rows of G are the scalar
constraints and then each PSDCON's triangle.
"""

import math

import numpy as np
import scipy.sparse as sp

from solver_core.cones import ConeKind, starts_of, total_length, triangle_slot, unpacking
from solver_core.formats.cbf_sections import COORDINATES, KEYWORDS, SectionReader, Sections
from solver_core.formats.long_numbers import texts_at
from solver_core.formats.source import SourceFile, at_line, without_mirrored_repeats
from solver_core.linalg import Indices, Sparse
from solver_core.problem import Entries, Origin, Problem, limits
from solver_core.problem.conic import (
    Literals,
    Program,
    Readout,
    Variables,
    constraint_counts,
    file_constraints,
    has_root_two,
    named_parts,
    readout_of,
)


def recognises(source: SourceFile) -> bool:
    return next(source.lines("#"), (0, ""))[1] in KEYWORDS


def read(source: SourceFile) -> Problem:
    sections = SectionReader(source).read()
    variable_cones = sections.cones["VAR"] + sections.cones["PSDVAR"]
    row_cones = sections.cones["CON"] + sections.cones["PSDCON"]
    width, height = total_length(variable_cones), total_length(row_cones)
    m = min(constraint_counts(variable_cones, row_cones).values())
    limits.check_cones(max(0, m), variable_cones + row_cones)

    data, literals = _affine_rows(sections, height, width)
    G, h = data[:height, :width], data[:height, [width]].toarray().ravel()
    c = sections.sense * data[[height], :width].toarray().ravel()
    variables = Variables(*named_parts(variable_cones, _cone_names(sections, "VAR"), "x", 0))
    rows = named_parts(row_cones, _cone_names(sections, "CON"), "row ", 0)
    constraints = file_constraints(rows, row_cones, variable_cones, variables)
    readout = _readout(sections, sp.eye_array(width, width + height, format="csr"))
    program = Program(G, h, c, variable_cones, row_cones, constraints, variables, readout)
    program = program._replace(sense=sections.sense, constant=sections.constant, literals=literals)
    has_svec = any(cone.is_matrix for cone in sections.cones["VAR"] + sections.cones["CON"])
    origin = Origin(
        f"CBF, {'minimised' if sections.sense > 0 else 'maximised'}", is_exact=not has_svec
    )
    return Problem.converted(program, origin, source.name, source.warnings, source.progress)


def _cone_names(sections: Sections, name: str) -> list[str]:
    """Name the cones by their numbers, which count from 0 as everything in the file does."""
    stems = {"VAR": "variable cone ", "PSDVAR": "psdvar_", "CON": "cone ", "PSDCON": "psdcon_"}
    return [
        f"{stems[section]}{number}"
        for section in (name, f"PSD{name}")
        for number in range(len(sections.cones[section]))
    ]


def _offsets(sections: Sections, name: str) -> Indices:
    """Return where each PSDVAR starts in v, or each PSDCON among the rows."""
    return total_length(sections.cones[name.removeprefix("PSD")]) + starts_of(sections.cones[name])


def _slots(sections: Sections, name: str) -> Indices:
    """Where each scalar of VAR is in v, or of CON among the rows.

    Only SVECPSD moves them: it lists the lower triangle by column, and we the upper.
    """
    slots, start = np.arange(total_length(sections.cones[name])), 0
    for cone in sections.cones[name]:
        if cone.kind is ConeKind.PSD_TRIANGLE:
            slots[start : start + cone.length] = start + triangle_slot(*np.triu_indices(cone.size))
        start += cone.length
    return slots


def _affine_rows(sections: Sections, height: int, width: int) -> tuple[Sparse, Literals]:
    """Return the matrix [G h; c 0] with c as it is written, and the program's literals."""
    found = []
    data = sp.csr_array((height + 1, width + 1))
    for keyword, (indices, values, lines, literals) in sections.coordinates.items():
        place = {"CON": np.full(len(values), height), "VAR": np.full(len(values), width)}
        matrix_of = None
        for index, meaning in zip(indices.T, COORDINATES[keyword], strict=False):
            if meaning == "entry":
                break
            cones = sections.cones[meaning]
            is_matrix = meaning.startswith("PSD")
            _check_below(index, len(cones) if is_matrix else total_length(cones), meaning, lines)
            places = (_offsets if is_matrix else _slots)(sections, meaning)
            place[meaning.removeprefix("PSD")] = places[index]
            if is_matrix:
                matrix_of = meaning.removeprefix("PSD")
                sizes = np.array([cone.size for cone in cones], np.intp)[index]
                _check_below(indices[:, -2:].max(axis=1), sizes, f"this {meaning}'s rows", lines)

        # Number each matrix or scalar that the section addresses, to find the repeats within it.
        owners, owner = np.unique([place["CON"], place["VAR"]], axis=1, return_inverse=True)
        i, j = indices[:, -2:].T if matrix_of else np.zeros((2, len(values)))
        entries = Entries.of(owner.ravel(), i, j, values)
        entries, literals = without_mirrored_repeats(entries, literals, lines.__getitem__)
        owner, i, j, values = entries
        place = dict(zip(("CON", "VAR"), owners[:, owner], strict=True))
        if matrix_of:
            place[matrix_of] = place[matrix_of] + triangle_slot(i, j)
        weights = values * np.where(i == j, 1, math.sqrt(2))
        data += sp.csr_array((weights, (place["CON"], place["VAR"])), shape=data.shape)
        is_listed = (i != j) & (values != 0)
        is_listed[literals.along(0)] = True
        listed = texts_at(literals, values, np.flatnonzero(is_listed))
        found.append(listed.moved(place["CON"][is_listed], place["VAR"][is_listed]))
    literals = _outside_svec(sections, Literals.join(found))
    literals = literals.negated((literals.along(0) == height) & (sections.sense < 0))
    return data, Literals.join([literals, sections.long_constant.moved(height, width)])


def _outside_svec(sections: Sections, literals: Literals) -> Literals:
    """Leave out the numbers that SVECPSD gives with their √2 in them, which no text can state."""
    for axis, name in enumerate(("CON", "VAR")):
        scaled = np.flatnonzero(has_root_two(sections.cones[name]))
        if len(scaled):
            literals = literals.select(~np.isin(literals.along(axis), scaled))
    return literals


def _check_below(index: Indices, count: int | Indices, what: str, lines: list[int]) -> None:
    if (is_bad := index >= count).any():
        bad = int(is_bad.argmax())
        limit = np.broadcast_to(count, index.shape)[bad]
        cause = f"index {index[bad]} is outside {what}: there are {limit}, numbered from 0"
        raise at_line(lines[bad], cause)


def _readout(sections: Sections, v: Sparse) -> Readout:
    count = total_length(sections.cones["VAR"])
    arrays: dict[str, tuple[tuple[int, ...], Sparse]] = {}
    if count:
        arrays["x"] = (count,), v[_slots(sections, "VAR")]
    offsets = _offsets(sections, "PSDVAR")
    for number, cone in enumerate(sections.cones["PSDVAR"]):
        slots, factors = unpacking(cone)
        weights = sp.diags_array(factors) @ v[offsets[number] + slots]
        arrays[f"psdvar_{number}"] = (cone.size, cone.size), weights
    return readout_of(arrays, v.shape[1])
