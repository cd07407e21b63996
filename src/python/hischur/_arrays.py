"""Checks the user's arrays and settings, and gives them the forms that the extension takes."""

import contextlib
import numbers
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from . import _core

Array = NDArray[np.float64]
# The starts, the columns, the values and the number of columns.
Csr = tuple[NDArray[Any], NDArray[Any], Array, int]


def real(values: Any, what: str) -> Array:
    array = values.toarray() if scipy.sparse.issparse(values) else np.asarray(values)
    if array.dtype.kind not in "biuf":
        kind = "complex" if array.dtype.kind == "c" else f"of type {type(values).__name__}"
        raise TypeError(f"{what} is {kind}. Give real numbers.")
    if np.ma.is_masked(values):
        raise _core.Error(f"{what} has masked entries. Give a number for each.")
    return np.asarray(array, dtype=np.float64)


def vector(values: Any, what: str) -> Array:
    """A row or a column counts as a vector too."""
    array = real(values, what)
    if array.ndim > 2 or (array.ndim == 2 and 1 not in array.shape):
        raise _core.Error(f"{what} has the shape {array.shape}. Give a one-dimensional array.")
    return array.reshape(-1)


def table(values: Any, what: str) -> Array:
    """A one-dimensional array counts as one column."""
    array = real(values, what)
    if array.ndim not in (1, 2) or array.shape[1:] == (0,):
        raise _core.Error(f"{what} has the shape {array.shape}. Give it rows and columns.")
    return array[:, None] if array.ndim == 1 else array


def csr(matrix: Any, what: str) -> Csr:
    if not scipy.sparse.issparse(matrix):
        matrix = real(matrix, what)
    if len(matrix.shape) != 2:
        raise _core.Error(f"{what} has the shape {matrix.shape}. Give a SciPy sparse matrix.")
    own = matrix.tocsr() if scipy.sparse.issparse(matrix) else scipy.sparse.csr_matrix(matrix)
    if own.indptr.shape != (own.shape[0] + 1,) or own.indices.shape != own.data.shape:
        raise _core.Error(f"{what} has index arrays that do not fit its shape. Build it anew.")
    entries = own.indptr[-1]
    return own.indptr, own.indices[:entries], vector(own.data[:entries], what), own.shape[1]


def parameters(settings: Any, path: str = "settings") -> dict[str, Any]:
    """A copy with only the types that a Trilinos parameter list holds."""
    if not isinstance(settings, Mapping) or not all(isinstance(key, str) for key in settings):
        raise TypeError(f"{path} must be a dict whose keys are strings.")
    plain: dict[str, Any] = {}
    for key, value in settings.items():
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, Mapping):
            value = parameters(value, f"{path}[{key!r}]")
        elif isinstance(value, numbers.Integral) and abs(int(value)) >= 2 ** 31:
            value = float(value)
        elif not isinstance(value, (str, int, float)):
            value = vector(value, f"{path}[{key!r}]").tolist()
        plain[key] = value
    return plain


def communicator(comm: Any) -> _core.Communicator:
    if comm is not None and not (hasattr(comm, "Is_intra") and comm and comm.Is_intra()):
        raise TypeError("comm must be an intracommunicator of mpi4py, or None for all ranks.")
    return _core.Communicator(None if comm is None else comm.py2f())


@contextlib.contextmanager
def together(comm: _core.Communicator) -> Iterator[None]:
    """If the block raises on some ranks, the others raise too, and do not wait for them."""
    try:
        yield
    except BaseException as error:
        with contextlib.suppress(_core.Error):
            comm.share_failure(f"{type(error).__name__}: {error}")
        raise
    comm.share_failure("")
