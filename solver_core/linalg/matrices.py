"""Operations on a matrix that may be sparse, in CSR form, or a dense array.

SciPy spends longer on checking a sparse result than NumPy does on a whole tiny product. So a tiny
program is converted in dense arrays, by the same code as a large one.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from solver_core.linalg.arrays import Array, Indices, Sparse

Matrix: TypeAlias = Any

_SPARSE_CALL = 20_000  # a sparse product has a fixed cost of about this many dense multiply-adds


def is_dense(M: Matrix) -> bool:
    return isinstance(M, np.ndarray)


def dense(M: Matrix) -> NDArray[Any]:
    return M if is_dense(M) else M.toarray()  # type: ignore[no-any-return]


def sparse(M: Matrix) -> Sparse:
    if not is_dense(M):
        return M.tocsr()
    rows, columns, values = nonzeros(M)
    starts = np.searchsorted(rows, np.arange(len(M) + 1))
    return sp.csr_array((values, columns.astype(np.int32), starts.astype(np.int32)), shape=M.shape)


def quick(M: Sparse) -> Matrix:
    """Return M in the form that is quicker for products with a vector."""
    return M.toarray() if M.shape[0] * M.shape[1] <= _SPARSE_CALL else M


def transposed(M: Matrix) -> Matrix:
    return M.T if is_dense(M) else M.T.tocsr()


def like(
    model: Matrix, shape: tuple[int, int], rows: Any = (), columns: Any = (), values: Any = ()
) -> Matrix:
    """Make a matrix from its entries, stored as the model is. Repeated entries add up."""
    places, values = (np.asarray(rows, np.intp), np.asarray(columns, np.intp)), np.asarray(values)
    if is_dense(model):
        np.add.at(M := np.zeros(shape, values.dtype), places, values)
        return M
    return pruned(sp.csr_array((values, places), shape=shape))


def like_for(size: int) -> Matrix:
    """Return a model for `like`, which is dense if a square matrix of this size is quicker so."""
    return np.zeros((0, 0)) if size * size <= _SPARSE_CALL else None


def diagonal_like(model: Matrix, values: NDArray[Any]) -> Matrix:
    return np.diag(values) if is_dense(model) else sp.diags_array(values, format="csr")


def joined(parts: Sequence[Matrix], axis: int) -> Matrix:
    """Stack the parts, or with axis 1 put them side by side. It is dense if all of them are."""
    if all(map(is_dense, parts)):
        return np.concatenate(parts, axis)
    return (sp.hstack if axis else sp.vstack)(list(map(sparse, parts)), format="csr")


def stored(M: Matrix) -> tuple[Indices, Indices, NDArray[Any]]:
    """Return the rows, columns and values of the stored entries. Writing a value changes M."""
    if is_dense(M):
        return np.arange(len(M))[:, None], np.arange(M.shape[1]), M
    return np.repeat(np.arange(M.shape[0]), np.diff(M.indptr)), M.indices, M.data


def nonzeros(M: Matrix) -> tuple[Indices, Indices, NDArray[Any]]:
    """Return the rows, columns and values of the entries, row by row."""
    if not is_dense(M):
        return stored(M)
    rows, columns = M.nonzero()
    return rows, columns, M[rows, columns]


def pruned(M: Matrix) -> Matrix:
    """Stop storing M's zeros, and return it."""
    if not is_dense(M):
        M.eliminate_zeros()
    return M


def row_lengths(M: Matrix) -> Indices:
    return np.asarray((M != 0).sum(axis=1) if is_dense(M) else np.diff(M.indptr))


def sums_over_entries(M: Matrix, of_columns: NDArray[Any]) -> Array:
    """Add up, for each row, the numbers that belong to the columns of its entries."""
    rows, columns, _ = nonzeros(M)
    return np.bincount(rows, of_columns[columns], M.shape[0]).astype(float)
