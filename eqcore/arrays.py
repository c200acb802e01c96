"""Names for the array types that every layer passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Offsets = NDArray[np.int64]
Index = NDArray[np.uint32]  # unsigned, so that kernels skip the test for a negative index
Flags = NDArray[np.bool_]
Texts = NDArray[np.str_]


def dot(left: Floats, right: Floats) -> float:
    """⟨left, right⟩ without BLAS, whose threads would fight ours and vary the rounding."""
    return float(np.einsum("i,i", left, right))


def norm(vector: Floats) -> float:
    """The Euclidean length."""
    return float(np.sqrt(dot(vector, vector)))
