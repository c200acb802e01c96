"""Scaling the rows and columns of a table until they add up to given totals."""

import numpy as np

from eqcore.arrays import Floats, dot
from eqcore.cholesky import factor, solve_factored
from eqcore.compiled import kernel

_QUICK = 0.3  # a kind of step is kept up while it leaves less than this share of the error
_DAMPING, _LEAST_DAMPING = 0.03, 1e-13  # as a share of the error, and of the totals
_LARGEST_SCALING = 25.0  # its logarithm: beyond it, entries that were too small to keep may matter
_NEGLIGIBLE = 1e-14  # of a row


def row_sums(table: Floats, by_column: Floats) -> Floats:
    return np.asarray(np.einsum("ij,j", table, by_column))


def column_sums(table: Floats, by_row: Floats) -> Floats:
    return np.asarray(np.einsum("i,ij", by_row, table))


class Sensitivity:
    """How a table's column sums answer to scaling its columns, while its rows keep their sums.

    The matrix is diag(column sums) − Xᵀ·diag(1/row sums)·X, a graph's Laplacian.
    """

    def __init__(self, table: Floats, columns: Floats, damping: float = 0.0) -> None:
        self.table, self._rows = table, table.sum(axis=1)
        laplacian, damping = _laplacian(table, self._rows), max(damping, _LEAST_DAMPING)
        while not factor(upper := laplacian + np.diag(damping * columns)) and damping < 1e9:
            damping *= 100
        self._upper = upper

    def solve(self, more: Floats) -> Floats:
        """The logarithms of the scalings that add this much to each column."""
        return solve_factored(self._upper, more)

    def growth(self, by_row: Floats, by_column: Floats) -> tuple[Floats, Floats]:
        """u and v: to add this much to the sums, each entry must grow by the share u_i + v_j."""
        u = by_row / self._rows
        v = self.solve(by_column - column_sums(self.table, u))
        return u - row_sums(self.table, v) / self._rows, v


class Balancer:
    """Sinkhorn's steps while they gain fast, and Newton's when they do not.

    Both raise Σ D_j ln b_j − Σ O_i ln (K·b)_i. A factored matrix serves later steps and later
    tables for as long as it gains fast too.

    Sinkhorn (1967), "Diagonal equivalence to matrices with prescribed row and column sums".
    """

    def __init__(self, rows: Floats, columns: Floats) -> None:
        self._rows, self._columns = rows, columns
        self.sensitivity: Sensitivity | None = None

    def scale(self, weights: Floats, tolerance: float, steps: int) -> tuple[Floats, float, int]:
        """ln b, the largest relative error of a column, and how many of the steps are left."""
        rows, columns = self._rows, self._columns
        logs, before, fresh = np.zeros(len(columns)), np.inf, False
        across = weights.sum(axis=1)
        while True:
            b = np.exp(logs)
            sums = b * column_sums(weights, rows / across)
            error = float(np.abs(sums / columns - 1).max())
            if error <= tolerance or steps == 0 or np.abs(logs).max() > _LARGEST_SCALING:
                return logs, error, steps
            steps -= 1
            if error > _QUICK * before and not (fresh and error > 1):
                table = weights * b * (rows / across)[:, None]
                self.sensitivity = Sensitivity(table, columns, _DAMPING * min(error, 1.0))
                fresh = True
            else:
                fresh = False
            before, step = error, None
            if self.sensitivity is not None and (fresh or error < 1):
                step = self._ascent(weights, logs, across, self.sensitivity.solve(columns - sums))
            if step is None:
                step = np.log(columns / sums)
            logs = logs + step
            across = row_sums(weights, np.exp(logs))

    def _ascent(self, weights: Floats, logs: Floats, across: Floats, step: Floats) -> Floats | None:
        """The step, shortened until it gains; None if it does not."""
        step -= dot(step, self._columns) / self._columns.sum()
        if (size := np.abs(step).max()) < 1e-3:  # the model holds, and rounding would hide a gain
            return step
        step *= min(_LARGEST_SCALING / size, 1.0)
        for _ in range(6):
            if dot(self._rows, np.log(row_sums(weights, np.exp(logs + step)) / across)) < 0:
                return step
            step /= 3
        return None


@kernel
def _laplacian(table: Floats, rows: Floats) -> Floats:
    """Its upper triangle. The diagonal is summed from the rest, so that nothing cancels."""
    size = np.uint64(table.shape[1])
    matrix, own = np.zeros((size, size)), np.empty(size)
    used, weight = np.zeros(len(rows) + 3, np.uint64), np.empty(len(rows) + 3)
    for j in range(size):
        count = 0
        for i in range(len(rows)):
            used[count], weight[count] = i, table[i, j] / rows[i]
            count += weight[count] > _NEGLIGIBLE
        weight[count : count + 3], own[:] = 0.0, 0.0
        for k in range(0, count, 4):  # four rows at once, to spare the trips to memory
            a, b, c, d = table[used[k]], table[used[k + 1]], table[used[k + 2]], table[used[k + 3]]
            p, q, r, s = weight[k], weight[k + 1], weight[k + 2], weight[k + 3]
            for later in range(j + np.uint64(1), size):
                own[later] += (p * a[later] + q * b[later]) + (r * c[later] + s * d[later])
        for later in range(j + np.uint64(1), size):
            matrix[j, later] = -own[later]
            matrix[j, j] += own[later]
            matrix[later, later] += own[later]
    return matrix
