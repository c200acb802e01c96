"""The matrix of Newton's method, and linear systems with it."""

from collections.abc import Callable, Sequence

import numpy as np

from eqcore.arrays import Flags, Floats, dot
from eqcore.cholesky import factor, solve_factored
from eqcore.loading.curvature import Curvature

_PLAIN_PRODUCTS, _MAX_PRODUCTS = 25, 200
_LARGEST_BLOCK = 600  # links whose part of the matrix may be factored


class Hessian:
    """∇²Φ plus a diagonal damping, so positive definite.

    `secants` are earlier moves, each with the change of gradient that it caused. Their BFGS updates
    make up for what the curvature misses when drivers loop.
    """

    def __init__(
        self, curvature: Curvature, damping: Floats, secants: Sequence[tuple[Floats, Floats]]
    ) -> None:
        self._curvature, self._damping = curvature, damping
        self.diagonal = curvature.diagonal + damping
        self._vectors = np.zeros((2 * len(secants), len(damping)))
        self._weights = np.zeros(2 * len(secants))
        self._hard = False
        for index, (move, change) in enumerate(secants):
            expected = self(move) - damping * move
            if dot(move, expected) > 0 and dot(move, change) > 0:
                rows = slice(2 * index, 2 * index + 2)
                self._vectors[rows] = change, expected
                self._weights[rows] = 1 / dot(move, change), -1 / dot(move, expected)
        if secants:
            learnt = np.einsum("i,ij->j", self._weights, np.square(self._vectors))
            self.diagonal += np.maximum(learnt, 0.0)

    def __call__(self, direction: Floats) -> Floats:
        product = self._curvature(direction) + self._damping * direction
        if len(self._weights):
            amounts = self._weights * np.einsum("ij,j", self._vectors, direction)
            product += np.einsum("i,ij", amounts, self._vectors)
        return product

    def solve(self, extra: Floats, free: Flags, right: Floats, enough: float) -> Floats:
        """δ with (H + diag extra)·δ = right on the free links, and 0 on the others.

        Conjugate gradients run until Σ residual²/diagonal is under `enough`. If scaling by the
        diagonal is not enough, the stiffest links get their block of the matrix factored.
        """
        scaling = free / (self.diagonal + extra)
        step, residual = np.zeros_like(right), right * free

        def descend(precondition: Callable[[Floats], Floats], products: int) -> bool:
            direction, before = np.zeros_like(right), np.inf
            for _ in range(products):
                if dot(residual, residual * scaling) <= enough:
                    return True
                scaled = precondition(residual)
                size = dot(residual, scaled)
                direction, before = scaled + size / before * direction, size
                product = (self(direction) + extra * direction) * free
                bend = dot(direction, product)
                if not (bend > 0 and size > 0):
                    return True
                step[:] += size / bend * direction
                residual[:] -= size / bend * product
            return False

        if not self._hard:
            # A matrix that needs secants is only a guide, and not worth solving with precisely.
            solved = descend(lambda r: r * scaling, _PLAIN_PRODUCTS)
            self._hard = not solved and not len(self._weights)
        if self._hard:
            descend(self._block_inverse(extra, scaling), _MAX_PRODUCTS)
        return step

    def _block_inverse(self, extra: Floats, scaling: Floats) -> Callable[[Floats], Floats]:
        stiffness = self.diagonal * scaling  # near 1 where H dominates the system
        stiffest = np.argsort(-stiffness, kind="stable")[:_LARGEST_BLOCK]
        links = stiffest[stiffness[stiffest] > 0.5].astype(np.uint32)
        block = self._curvature.between(links)
        block += np.diag((self._damping + extra + 1e-10 * self.diagonal)[links])
        if not factor(block):
            return lambda residual: residual * scaling

        def inverse(residual: Floats) -> Floats:
            scaled = residual * scaling
            scaled[links] = solve_factored(block, residual[links])
            return scaled

        return inverse
