"""How the mode moves with the parameters, and the average information (Gilmour and others 1995).

That is close to the objective's Hessian, costs far less, and is never indefinite.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array  # type: ignore[import-untyped, unused-ignore]

from xlfish.methods import Floats, Integers
from xlfish.methods.statespace.band import Factor
from xlfish.methods.statespace.density import Curved
from xlfish.methods.statespace.model import Model
from xlfish.methods.statespace.parameters import DISTANCE, F_CORRELATION, SPREADS
from xlfish.methods.statespace.sums import add_up


class Sensitivity(NamedTuple):
    information: Floats
    factor: Factor
    half_solved: Floats  # inv(L) times the derivatives of the states' gradient in the parameters

    def moved(self, step: Floats) -> Floats:
        """The change of the mode for a step in the parameters, or for several as columns."""
        change = np.zeros((len(self.half_solved) + 1, *step.shape[1:]))
        change[:-1] = self.factor.backward(self.half_solved @ -step)
        return change


class Sensitivities:
    """A parameter of the means bears on few rows, so only those of the covariance get dense columns."""

    def __init__(self, model: Model) -> None:
        self.model, pattern, count = model, model.pattern, len(model.parameters.labels)
        self.is_spread = model.parameters.of_kind(*SPREADS, DISTANCE, F_CORRELATION)
        self.spreads = np.flatnonzero(self.is_spread)
        self.column = np.append(np.cumsum(self.is_spread) - 1, len(self.spreads))  # a last one takes what has none
        self.weights = _Sparse(pattern.left, pattern.right, model.size, model.size)
        self.slopes = _Sparse(pattern.state, pattern.row, model.states.size, model.size)
        self.offset_rows = np.flatnonzero(model.offset < count)
        places = np.append(model.offset[self.offset_rows], model.shape[model.shaped])
        rows = np.append(self.offset_rows, model.shaped)
        self.means, self.means_by_row = (
            _Sparse(places, rows, count, model.size),
            _Sparse(rows, places, model.size, count),
        )

    def at(self, here: Curved) -> Sensitivity:
        model, point, count = self.model, here.joint, len(self.is_spread)
        weights, slopes = (
            self.weights.of(point.weights.slots),
            self.slopes.of(here.factors.ravel()[model.pattern.factor]),
        )
        entries = -np.append(model.sign[self.offset_rows], point.response[4][model.shaped])  # of dr / dparameters
        means, pull_by_means = self.means.of(entries), weights @ self.means_by_row.of(entries)
        pull_by_spreads = self._pull_by_spreads(here, weights)

        cross = (slopes @ pull_by_means).toarray(order="F")
        cross[:, self.spreads] = slopes @ pull_by_spreads
        if len(model.shaped):  # the residuals' derivatives depend on the shapes too
            terms, size = model.sums, (model.states.size + 1) * (count + 1)
            change, place = -(point.pull * point.response[5])[terms.row] * point.sums.share, model.shape[terms.row]
            direct = add_up(terms.n * (count + 1) + place, change, size)
            direct += add_up(terms.f * (count + 1) + place, change * point.sums.phi1, size)
            cross += direct.reshape(-1, count + 1)[:-1, :-1]
        half_solved = here.factor.forward(cross)

        information = (means @ pull_by_means).toarray()
        information[:, self.spreads] = means @ pull_by_spreads
        information[self.spreads] = information[:, self.spreads].T
        whitened = self._root(point.weights.slots).forward(pull_by_spreads)
        information[np.ix_(self.spreads, self.spreads)] = whitened.T @ whitened
        half = np.where(self.is_spread, np.sqrt(0.5), 1.0)
        return Sensitivity((information - half_solved.T @ half_solved) * half * half[:, None], here.factor, half_solved)

    def _pull_by_spreads(self, here: Curved, matrix: csr_array) -> Floats:
        """d(W r) / dparameter with the states held: rows by the parameters of the covariance."""
        model, point, weights = self.model, here.joint, here.joint.weights
        own, links = (np.arange(model.size), self.column[model.sd]), model.f_links
        change = np.zeros((model.size, len(self.spreads) + 1))
        change[own] = -point.residuals
        change = matrix @ change
        change[own] -= point.pull
        between = weights.scale[model.size : model.size + len(model.first)] * weights.off_slope
        for row, other in ((model.first, model.second), (model.second, model.first)):
            by_rho = (
                weights.scale[row] * weights.diagonal_slope * point.residuals[row] + between * point.residuals[other]
            )
            by_f = add_up(row[:links], by_rho[:links] * weights.f_slope, model.size)
            change[:, self.column[model.parameters.f_correlation]] += by_f
            change[row[links:, None], self.column[model.distances]] += by_rho[links:, None] * weights.distance_slopes
        return np.ascontiguousarray(change[:, :-1])

    def _root(self, slots: Floats) -> Factor:
        model = self.model
        band = np.zeros((model.size, model.f_partners + 1))
        band[:, 0] = slots[: model.size] * (1 + 1e-13)  # against rounding, when a correlation is all but 1
        band[model.first, model.second - model.first] = slots[model.size : model.size + len(model.first)]
        return Factor.of(band) or Factor(np.sqrt(slots[None, : model.size]))


class _Sparse:
    """A sparse matrix whose values change, and whose places do not."""

    def __init__(self, rows: Integers, columns: Integers, height: int, width: int) -> None:
        self.order = np.argsort(rows, kind="stable")
        starts = np.append(0, np.cumsum(np.bincount(rows, minlength=height)))
        self.matrix = csr_array((np.zeros(len(rows)), columns[self.order], starts), shape=(height, width))

    def of(self, values: Floats) -> csr_array:
        self.matrix.data = values[self.order]
        return self.matrix
