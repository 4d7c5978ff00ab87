"""A problem's `Origin` in an archive: text in JSON, and numbers in arrays under keys of our own.

What is read is checked so far that no later use of it can fail.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Cone, ConeKind, lies_in, total_length
from solver_core.formats.npz_literals import program_literals, standard_literals
from solver_core.linalg import Indices, Sparse
from solver_core.problem import Graph, Origin
from solver_core.problem.conic import (
    NO_LITERALS,
    AffineArray,
    AsWritten,
    Constraints,
    Conversion,
    EliminationChain,
    Literals,
    Names,
    Program,
    Readout,
    Variables,
)

_STORED = (
    *("description", "side", "sign", "constant", "is_max_cut", "negligible", "typed_text"),
    *("variables", "constraint_names", "literals", "is_exact"),
)


class _Writer:
    def __init__(self) -> None:
        self.arrays: dict[str, Any] = {}

    def packed(self, value: Any) -> Any:
        """Return the value in a form for JSON, with a key in the place of each array."""
        if isinstance(value, np.ndarray):
            self.arrays[key := f"model_{len(self.arrays)}"] = value
            return key
        if sp.issparse(value):
            entries = value.tocoo()
            return self.packed([entries.data, *entries.coords])
        if isinstance(value, Literals):
            return self.packed(list(value)) if value.size else None
        if isinstance(value, Cone):
            return [value.kind.name, int(value.size), *([value.weight] if value.weight else [])]
        if isinstance(value, Constraints):
            value = value._replace(texts=[str(text) for text in value.texts])
        if isinstance(value, Program):
            value = value._replace(objective_text=str(value.objective_text))._asdict()
            del value["real_parts"]
            value["as_written"] = value["as_written"] and min(1.0, value["as_written"].known_loss)
        if isinstance(value, Conversion):
            link = value._asdict()
            value = {"program": link.pop("program"), "link": link}
        if isinstance(value, Names | AffineArray):
            value = vars(value)
        elif hasattr(value, "_asdict"):
            value = value._asdict()
        if isinstance(value, dict):
            return {key: self.packed(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [self.packed(item) for item in value]
        return value.item() if isinstance(value, np.generic) else value


def origin_to_arrays(origin: Origin) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the origin's part for JSON, and its arrays."""
    writer = _Writer()
    stored = {key: getattr(origin, key) for key in _STORED}
    return writer.packed(
        stored | {"conic": origin.conversion, "graph": origin.graph}
    ), writer.arrays


def from_version_1(about: dict[str, Any], arrays: Mapping[str, Any]) -> tuple[Any, dict[str, Any]]:
    """Version 1 had only the objective, and variables under keys made from their names."""
    writer, variables = _Writer(), []
    for name, shape in about["variables"].items():
        key = f"variable_{name}"
        weights = [arrays[f"{key}_weights"], *arrays[f"{key}_coordinates"]]
        entries = list(arrays[f"{key}_entries"]) if f"{key}_entries" in arrays else None
        variables.append(AffineArray(name, shape, weights, arrays[f"{key}_offset"], entries))  # type: ignore[arg-type]
    defaults, _ = origin_to_arrays(Origin())
    return defaults | about["origin"] | {"variables": writer.packed(variables)}, writer.arrays


def origin_from_arrays(
    stored: dict[str, Any], arrays: Mapping[str, Any], block_sizes: list[int], m: int
) -> Origin:
    reader = _Reader(arrays, sum(map(abs, block_sizes)), m)
    is_primal, names = stored["side"] == "primal", stored["constraint_names"]
    names, parts = names and reader.names(names), sum(max(1, -size) for size in block_sizes)
    _require(not names or len(names) in ((m, m + parts) if is_primal else (parts,)), "names")
    literals = NO_LITERALS
    if keys := stored.get("literals"):  # since version 4
        _require(not stored["conic"], "exact numbers")
        literals = standard_literals([arrays[key] for key in keys], block_sizes, m)
    return Origin(
        str(stored["description"]),
        "primal" if is_primal else "dual",
        float(stored["sign"]),
        float(stored["constant"]),
        tuple(map(reader.variable, stored["variables"])),
        names or None,
        reader.conversion(stored["conic"]) if stored["conic"] else None,
        reader.graph(stored["graph"], block_sizes) if stored["graph"] else None,
        bool(stored["is_max_cut"] and stored["graph"]),
        tuple(map(str, stored["negligible"])),
        typed_text=str(stored.get("typed_text", "")),  # since version 3
        literals=literals,
        is_exact=stored.get("is_exact") is True,
    )


def _require(holds: Any, what: str) -> None:
    if not holds:
        raise ValueError(f"the model's {what} do not fit the problem")


class _Reader:
    def __init__(self, arrays: Mapping[str, Any], n: int, m: int) -> None:
        self._arrays, self._n, self._m = arrays, n, m

    def numbers(self, key: str, length: int | None = None, kinds: str = "fc") -> Any:
        array = self._arrays[key].ravel()
        _require(array.dtype.kind in kinds and length in (None, len(array)), "arrays")
        _require(np.isfinite(array).all(), "numbers")
        return array

    def indices(self, key: str, length: int | None, least: int, end: float) -> Indices:
        array = self.numbers(key, length, "iu").astype(np.intp)
        _require(((array >= least) & (array < end)).all(), "indices")
        return array

    def sparse(self, keys: list[str], height: int, width: int) -> Sparse:
        values, rows, columns = (self.numbers(key, kinds="fciu") for key in keys)
        return sp.csr_array((values, (rows, columns)), shape=(height, width))

    def names(self, stored: dict[str, Any], count: int | None = None) -> Names:
        stems = [str(stem) for stem in stored["stems"]]
        which = self.indices(stored["which"], count, 0, len(stems))
        return Names(stems, which, self.indices(stored["numbers"], len(which), -1, math.inf))

    def variable(self, stored: dict[str, Any]) -> AffineArray:
        shape, entries = _shape(stored["shape"]), None
        if stored["entries"] is not None:
            rows = self.indices(stored["entries"][0], None, 0, self._n)
            entries = rows, self.indices(stored["entries"][1], len(rows), 0, self._n)
        offset = self.numbers(stored["offset"], math.prod(shape), "fciu")
        width, chain = len(entries[0]) if entries else self._m, None
        if stored.get("chain"):  # since version 3
            chain = self.chain(stored["chain"], width)
            width += len(chain.offset)
        weights = self.sparse(stored["weights"], len(offset), width)
        return AffineArray(str(stored["name"]), shape, weights, offset, entries, chain)

    def chain(self, stored: dict[str, Any], width: int) -> EliminationChain:
        offset = self.numbers(stored["offset"], kinds="f")
        triangle = self.sparse(stored["triangle"], len(offset), len(offset))
        weights = self.sparse(stored["weights"], len(offset), width)
        is_unit = len(offset) and (triangle.diagonal() == 1).all() and not sp.triu(triangle, 1).nnz
        _require(is_unit and triangle.dtype == weights.dtype == float, "chains")
        return EliminationChain(triangle, weights, offset)

    def graph(self, stored: dict[str, Any], block_sizes: list[int]) -> Graph:
        _require(block_sizes == [stored["n"]], "vertices")
        weights = self.numbers(stored["weights"], kinds="f")
        u, v = (self.indices(stored[end], len(weights), 0, self._n) for end in "uv")
        return Graph(self._n, u, v, weights)

    def conversion(self, stored: dict[str, Any]) -> Conversion:
        program, link = self.program(stored["program"]), stored["link"]
        v, z = self.variable(link["v"]), self.variable(link["z"])
        _require((v.shape, z.shape) == (program.c.shape, program.h.shape), "variables")
        coordinates = self.indices(link["coordinates"], self._n, -1, sum(program.G.shape))
        return Conversion(program, v, z, coordinates)

    def program(self, stored: dict[str, Any]) -> Program:
        variable_cones, row_cones = (
            [_cone(*each) for each in stored[key]] for key in ("variable_cones", "row_cones")
        )
        c = self.numbers(stored["c"], total_length(variable_cones))
        h = self.numbers(stored["h"], total_length(row_cones), "f")
        names = self.names(stored["variables"]["names"])
        owners = self.indices(stored["variables"]["owners"], len(c), -1, len(names))
        shapes = {name: _shape(shape) for name, shape in stored["readout"]["shapes"].items()}
        size = sum(map(math.prod, shapes.values()))
        G = self.sparse(stored["G"], len(h), len(c))
        literals = NO_LITERALS
        if keys := stored.get("literals"):  # since version 4
            parts = [self._arrays[key] for key in keys]
            literals = program_literals(parts, len(h), len(c), G.dtype.kind == "c")
        return Program(
            G,
            h,
            c,
            variable_cones,
            row_cones,
            self.constraints(stored["constraints"], variable_cones + row_cones),
            Variables(names, owners),
            Readout(
                shapes,
                self.sparse(stored["readout"]["weights"], size, len(c) + len(h)),
                self.numbers(stored["readout"]["is_complex"], len(shapes), "b"),
            ),
            float(stored["sense"]),
            float(stored["constant"]),
            "dual" if stored["side"] == "dual" else "primal" if stored["side"] else None,
            str(stored["objective_text"]),
            literals=literals,
            as_written=AsWritten(float(stored.get("as_written") or 0)).remembered(),
        )

    def constraints(self, stored: dict[str, Any], cones: list[Cone]) -> Constraints:
        names, is_free = self.names(stored["names"]), lies_in(cones, ConeKind.FREE)
        owners = self.indices(stored["owners"], len(is_free), -1, len(names))
        _require(((owners < 0) == is_free).all(), "constraints")
        _require(len(stored["texts"]) in (0, len(names)), "texts")
        is_auxiliary = self.numbers(stored["is_auxiliary"], len(owners), "b")
        return Constraints(
            names,
            self.numbers(stored["is_domain"], len(names), "b"),
            self.numbers(stored["is_flipped"], len(names), "b"),
            self.shapes(stored, owners[~is_auxiliary], len(names)),
            owners,
            is_auxiliary,
            [str(text) for text in stored["texts"]],
        )

    def shapes(self, stored: dict[str, Any], owners: Indices, count: int) -> Indices:
        if "heights" in stored:  # version 2 had only the height of each matrix
            heights = self.indices(stored["heights"], count, 0, math.inf)
            widths = np.bincount(owners + 1, None, count + 1)[1:] // np.maximum(heights, 1)
            return np.column_stack([heights, np.maximum(widths, 1) * (heights > 0)])
        shape = self._arrays[stored["shapes"]].shape
        _require(len(shape) == 2 and shape[0] == count and shape[1] <= 32, "shapes")
        return self.indices(stored["shapes"], None, 0, math.inf).reshape(shape)


def _cone(kind: str, size: int, weight: float = 0.0) -> Cone:
    """A weight may follow since version 4."""
    cone = Cone(ConeKind[kind], _shape([size])[0], float(weight))
    _require(weight == 0 or (cone.may_have_weight and 0 < weight < math.inf), "weights")
    return cone


def _shape(stored: list[int]) -> tuple[int, ...]:
    _require(all(isinstance(length, int) and length >= 0 for length in stored), "shapes")
    return tuple(stored)
