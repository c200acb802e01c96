"""Cholesky's factorisation of a small dense matrix, on the calling thread.

LAPACK starts threads of its own at these sizes. When the cores are busy, as on a classroom's
server, they wait for each other and take many times longer than this does.
"""

import numpy as np

from eqcore.arrays import Floats
from eqcore.compiled import kernel


@kernel
def factor(matrix: Floats) -> bool:
    """Overwrite the upper triangle with U, where UᵀU = matrix. False if not positive definite."""
    size, rest = np.uint64(len(matrix)), np.empty(len(matrix))
    for row in range(size):
        for column in range(row, size):
            rest[column] = matrix[row, column]
        for above in range(row):
            weight, earlier = matrix[above, row], matrix[above]
            for column in range(row, size):
                rest[column] -= weight * earlier[column]
        if not rest[row] > 0:
            return False
        root = np.sqrt(rest[row])
        for column in range(row, size):
            matrix[row, column] = rest[column] / root
    return True


@kernel
def solve_factored(upper: Floats, right: Floats) -> Floats:
    """The x with UᵀU·x = right."""
    x, size = right.copy(), len(right)
    for row in range(size):
        x[row] /= upper[row, row]
        for column in range(row + 1, size):
            x[column] -= upper[row, column] * x[row]
    for row in range(size - 1, -1, -1):
        total = x[row]
        for column in range(row + 1, size):
            total -= upper[row, column] * x[column]
        x[row] = total / upper[row, row]
    return x
