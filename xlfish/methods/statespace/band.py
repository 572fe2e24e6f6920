"""A symmetric band matrix H, by its Cholesky factor L. A band has a row for each column, from the diagonal down."""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs, dtbtrs, dtrtri  # type: ignore[import-untyped, unused-ignore]

from xlfish.methods import Floats


class Factor(NamedTuple):
    lower: Floats  # as LAPACK stores it

    @classmethod
    def of(cls, band: Floats) -> "Factor | None":
        """None unless it is positive definite. The band is overwritten."""
        lower, failure = dpbtrf(band.T, lower=1, overwrite_ab=1)
        return None if failure else cls(lower)

    def half_ln_determinant(self) -> float:
        return float(np.log(self.lower[0]).sum())

    def solve(self, values: Floats) -> Floats:
        return np.asarray(dpbtrs(self.lower, values, lower=1)[0])

    def forward(self, values: Floats) -> Floats:
        """inv(L) times the values."""
        return np.asarray(dtbtrs(self.lower, values, uplo="L")[0])

    def backward(self, values: Floats) -> Floats:
        """inv(L') times the values."""
        return np.asarray(dtbtrs(self.lower, values, uplo="L", trans="T")[0])

    def inverse(self) -> Floats:
        """The same band of inv(H), by Takahashi's recursion. In blocks as wide as the band, H is tridiagonal."""
        width, size = len(self.lower) - 1, self.lower.shape[1]
        count = -(-size // width)
        # Rows of 2 width + 1, read again as rows of 2 width, each move one place right: a band becomes blocks.
        store = np.zeros((count * width, 2 * width + 1))
        store[:size, : width + 1], store[size:, 0] = self.lower.T, 1.0
        blocks = store.reshape(count, -1)[:, : 2 * width * width].reshape(count, width, 2 * width)
        inverted = blocks[:, :, :width].copy()
        transposed = inverted.transpose(0, 2, 1)
        for block in transposed:
            dtrtri(block, 1, 0, 1)  # lower, and in place
        gains, diagonal = inverted @ -blocks[:, :, width:], inverted @ transposed.copy()
        beside, later = np.zeros_like(diagonal), diagonal[-1]
        for gain, own, cross in zip(gains[-2::-1], diagonal[-2::-1], beside[-2::-1], strict=True):
            own += gain.dot(later, cross).dot(gain.T)
            later = own
        blocks[:, :, :width], blocks[:, :, width:] = diagonal, beside
        return store[:size, : width + 1].copy()
