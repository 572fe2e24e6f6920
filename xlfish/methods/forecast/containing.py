"""The columns that were worked out from the response. As predictors they would fit well and know nothing.

An identity has no direction: if R/S is returns over spawners, then spawners are returns over R/S. So the columns are
put in the order in which they were likely made, and each is explained only by those before it.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.forecast.rounding import FEWEST, Form, Rounded, agreement, as_written, follows, shuffled
from xlfish.report import listing

REACH = 22  # the most columns in a sum, and how far from the response they may stand
MOST_PARTNERS = 30  # the nearest columns, by which one may have been divided
LONGEST_MEAN = 10  # years
UNSHOWN = 0.02  # of a total: the rare ages that have no column
LARGEST_LOG = 25
TRIED = 6  # of the closest agreements
_DERIVED = re.compile(r"/|%|(?<![a-z])(?:per|ratio|rate|surv|sar|rps|prop|pct|share|produc|resid|err|diff|chan|log|ln)")

_DIFFERENCE = re.compile(r"(?<![a-z])(?:resid(?:ual)?|err(?:or)?|diff(?:erence)?|deviation)s?(?![a-z])")
_PARENTS = re.compile(r"spawn|escap|smolt|releas|^(?:s|esc)$")


class Containing(NamedTuple):
    how: str  # "is the sum of Age 4 and Age 5"
    parts: tuple[str, ...]  # the response, and what was added to it


class _Carrier(NamedTuple):
    """The response, or a sum that has it."""

    parts: tuple[str, ...]
    whole: Rounded
    sham: Floats  # with the response's years shuffled


@np.errstate(all="ignore")
def containing(years: Integers, columns: Mapping[str, Floats], response: str) -> dict[str, Containing]:
    """`columns` are in the order of the user's table."""
    table = _Table(years, columns, response)
    others = [name for name in columns if name != response and np.sum(table.is_known(name)) >= FEWEST]
    sums = {name: carrier for name in others if (carrier := table.sum_in(name, table.runs))}
    found = {name: Containing(_how(one.parts), one.parts) for name, one in sums.items()}
    carriers = [*sums.values(), *table.runs, *table.unlogged()]
    totals = [table.runs[0], *sums.values()]
    means = [mean for carrier in totals for mean in _running(years, carrier)]
    earlier: list[str] = []
    between: list[str] = []  # no running sums, which any trend follows
    for name in sorted((name for name in others if name not in sums), key=table.lateness):
        own = [carrier for carrier in carriers if name not in carrier.parts]
        if one := table.worked_out(name, own, earlier, list(sums)):
            between.append(name)
        one = one or _mean_in(table.written[name], means)
        if one := one or table.weighted(name, [carrier for carrier in sums.values() if name not in carrier.parts]):
            found[name] = one
        elif 4 * np.nanmean(table.written[name].errors) < np.nanstd(columns[name]):  # or rounding is all it would add
            earlier.append(name)
    for at, name in enumerate(earlier if between else ()):
        if one := table.made_from(name, between, earlier[:at]):
            found[name] = one
    return {name: found[name] for name in columns if name in found}


@np.errstate(all="ignore")
def parts_of(years: Integers, columns: Mapping[str, Floats], response: str) -> tuple[str, ...]:
    """The columns that add up to the response, if any do."""
    table = _Table(years, columns, response)
    others = [name for name in table.near if name != response]
    at = table.near.index(response)
    runs = [table.near[start:stop] for stop in (at, at - 1) for start in range(stop - 1)]
    runs += [table.near[at + 1 : stop] for stop in range(at + 3, len(table.near) + 1)]
    tries = sorted((*runs, table.summands(columns[response], others)), key=len)
    for total in (table.written[response], table.written[response].loosened(UNSHOWN / 4)):
        for parts in tries:
            if len(parts) > 1 and follows(total, table.added(parts), "same"):
                return tuple(parts)
    return ()


def _how(parts: Sequence[str]) -> str:
    return f"is {_spelt(parts)}" if len(parts) > 1 else f"is a multiple of {parts[0]}"


def _spelt(parts: Sequence[str]) -> str:
    return f"the sum of {listing(parts, 4)}" if len(parts) > 1 else parts[0]


class _Table:
    def __init__(self, years: Integers, columns: Mapping[str, Floats], response: str) -> None:
        self.years, self.response, self.names = years, response, list(columns)
        self.written = {name: as_written(values) for name, values in columns.items()}
        self.observed = ~np.isnan(columns[response])
        at = self.names.index(response)
        self.near = self.names[max(0, at - REACH) : at + REACH + 1]
        at = self.near.index(response)
        spans = [self.near[start:stop] for start in range(at + 1) for stop in range(at + 1, len(self.near) + 1)]
        self.differences = {name for name in columns if name != response and self._is_difference(name)}
        spans = [parts for parts in spans if len(parts) <= REACH and self.differences.isdisjoint(parts)]
        self.runs = [self.carrier(parts) for parts in sorted(spans, key=len)]

    def _is_difference(self, name: str) -> bool:
        """Such a column is no part of a total: a forecast is not made from the outcome and its own error."""
        own, response = (self.written[one].values[self.observed] for one in (name, self.response))
        return bool(_DIFFERENCE.search(name.lower()) or (np.mean(own < 0) > 0.15 and not np.any(response < 0)))

    def unlogged(self) -> list[_Carrier]:
        """The response may be a logarithm, as ln(R/S) is."""
        parts, whole, sham = self.runs[0]
        is_small = np.nanmax(np.abs(whole.values), initial=0) < LARGEST_LOG
        return [_Carrier(parts, whole.raised(base), base**sham) for base in (np.e, 10.0) if is_small]

    def is_known(self, name: str) -> Flags:
        return np.asarray(self.observed & ~np.isnan(self.written[name].values))

    def added(self, parts: Sequence[str]) -> Rounded:
        """As SUM does it, to which an empty cell is zero."""
        values, errors = np.nan_to_num([self.written[part] for part in parts]).sum(axis=0)
        return Rounded(np.where(self.observed, values, np.nan), errors)

    def carrier(self, parts: Sequence[str]) -> _Carrier:
        whole, response = self.added(parts), self.written[self.response].values
        return _Carrier(tuple(parts), whole, whole.values - response + shuffled(response))

    def summands(self, total: Floats, names: Sequence[str]) -> list[str]:
        """Those that come nearest to adding up to it, wherever they stand."""
        rows = self.observed & ~np.isnan(total)
        values = {name: np.nan_to_num(self.written[name].values[rows]) for name in names}
        fitting = [name for name, one in values.items() if one.max(initial=0) > 0 and np.mean(one <= total[rows]) > 0.8]
        while fitting:
            matrix = np.column_stack([values[name] for name in fitting])
            shares = np.linalg.lstsq(matrix, total[rows])[0]
            if shares.min() > 0.5:
                break
            del fitting[int(np.argmin(shares))]
        return fitting

    def sum_in(self, name: str, runs: Sequence[_Carrier]) -> _Carrier | None:
        made = self.written[name]
        others = [other for other in self.near if other not in (name, self.response, *self.differences)]
        rest = self.summands(made.values - self.written[self.response].values, others)
        own = [run for run in runs if name not in run.parts]
        scattered = self.carrier([one for one in self.near if one == self.response or one in rest])
        own.append(scattered)
        misses = np.sort(np.abs(made.values - [one.whole.values for one in own])[:, self.is_known(name)])
        nearest = own[int(np.argmin(misses[:, : max(1, 3 * misses.shape[1] // 4)].sum(axis=1)))]
        tries: list[tuple[Rounded, _Carrier, Form]] = [(made, nearest, "same")]
        tries += [(made, one, "multiple") for _, one in _closest(made.values[None], shuffled(made.values)[None], own)]
        if len(nearest.parts) > 1:
            tries.append((made.loosened(UNSHOWN), nearest, "same"))
        found = (one for column, one, form in tries if follows(column, one.whole, form, source_sham=one.sham))
        if not (carrier := next(found, None) or self._often_equal(made, own)):
            return None
        values = np.where(self.observed, made.values, np.nan)
        return _Carrier(carrier.parts, Rounded(values, made.errors), values * carrier.sham / carrier.whole.values)

    def _often_equal(self, made: Rounded, carriers: Sequence[_Carrier]) -> _Carrier | None:
        """A total that in many years also has ages with no column is still exact in the others."""
        wholes, errors = np.transpose([one.whole for one in carriers], (1, 0, 2))
        allowed = made.errors + errors
        is_equal = np.abs(made.values - wholes) <= allowed
        years = (is_equal & (self.written[self.response].values > 50 * allowed)).sum(axis=1)
        return carriers[int(np.argmax(years))] if years.max() >= max(FEWEST, self.observed.sum() / 4) else None

    def weighted(self, name: str, totals: Sequence[_Carrier]) -> Containing | None:
        """As biomass is a weighted sum of a total's parts, and mean age such a sum over the total."""
        made, response = self.written[name], self.written[self.response].values
        for parts, whole, _ in totals[:TRIED]:
            values, errors = np.nan_to_num([self.written[part] for part in parts]).transpose(1, 0, 2)
            for scale in (Rounded(np.ones(1), np.zeros(1)), whole):
                one, sham = made.times(scale), shuffled(made.values) * scale.values
                rows = self.observed & np.isfinite(one.values)
                if rows.sum() < 2 * len(parts) + 3:
                    continue
                weights = np.linalg.lstsq(values[:, rows].T, one.values[rows])[0]
                fitted = Rounded(np.where(rows, weights @ values, np.nan), np.abs(weights) @ errors)
                without = fitted.values + weights[parts.index(self.response)] * (shuffled(response) - response)
                if follows(one, fitted, "multiple", sham, without):
                    return Containing(f"is a weighted sum or mean of {listing(parts, 4)}", parts)
        return None

    def lateness(self, name: str) -> tuple[int, ...]:
        """Late columns lack the year to forecast, seem derived or to be offspring, are not whole, or stand right."""
        values, after = self.written[name].values, np.flatnonzero(self.observed)[-1] + 1
        is_lacking = not np.nan_to_num(values[after : after + 1]).any()
        is_derived = bool(_DERIVED.search(name.lower()))
        is_offspring = bool(_DERIVED.search(self.response.lower())) and not _PARENTS.search(name.lower())  # as in R/S
        is_broken = bool(np.any(values % 1 > 0))
        return is_lacking, name in self.differences, is_derived, is_offspring, is_broken, self.names.index(name)

    def worked_out(
        self, name: str, carriers: Sequence[_Carrier], earlier: Sequence[str], sums: Sequence[str]
    ) -> Containing | None:
        nearest, totals = self._nearest(name, earlier), [*sums[:REACH], self.response]
        columns = [*(self.written[other] for other in (*totals, *nearest)), _lagged(self.years, self.runs[0].whole, 1)]
        return self._explained(name, carriers, columns, [*totals, *nearest, "its year before"], len(totals))

    def made_from(self, name: str, between: Sequence[str], earlier: Sequence[str]) -> Containing | None:
        """From a column that contains the response, as the yield is from the returns that make R/S."""
        nearest = self._nearest(name, earlier)
        wholes = {other: self.added([other]) for other in self._nearest(name, between)}
        for other, whole in wholes.items():
            whole.values[~self.is_known(other)] = np.nan
        carriers = [_Carrier((other,), whole, shuffled(whole.values)) for other, whole in wholes.items()]
        columns = [self.written[other] for other in nearest]
        found = self._explained(name, carriers, columns, nearest, 0) if nearest else None
        return found and found._replace(parts=(self.response,))

    def _nearest(self, name: str, others: Sequence[str]) -> list[str]:
        at = self.names.index(name)
        return sorted(others, key=lambda other: abs(self.names.index(other) - at))[:MOST_PARTNERS]

    def _explained(
        self, name: str, carriers: Sequence[_Carrier], columns: Sequence[Rounded], names: Sequence[str], totals: int
    ) -> Containing | None:
        made, partners = self.written[name], Rounded(*np.transpose(columns, (1, 0, 2)))
        undone, others = _undone(made, partners, names, totals)
        shams = _undone(made._replace(values=shuffled(made.values)), partners, names, totals)[0].values
        for at, carrier in _closest(undone.values, shams, carriers):
            one, other = Rounded(undone.values[at], undone.errors[at]), others[at]
            if follows(one, carrier.whole, "multiple" if other else "line", shams[at], carrier.sham):
                how = f"is worked out from {_spelt(carrier.parts)}" + (f", and from {other}" if other else "")
                return Containing(how, carrier.parts)
        return None


def _undone(made: Rounded, partners: Rounded, names: Sequence[str], totals: int) -> tuple[Rounded, list[str]]:
    """A column with each likely step of its making undone, and the other column of that step.

    The first partners are totals. One of those less the response does not contain it, so they are not added.
    """
    unlogged = [made, made.raised(np.e), made.raised(10)]
    alone = [*unlogged, made.times(made), made.inverse()]
    ratios = [*unlogged, made.shifted(1), made.shifted(100)]  # the last two are changes
    products = [partners.times(one) for ratio in ratios for one in (ratio, ratio.inverse())]
    products.append(made.times(partners.inverse()))
    added = [made.plus(Rounded(*(part[totals:] for part in partners)), sign) for sign in (1, -1)]
    steps = Rounded(*map(np.vstack, zip(*alone, *products, *added, strict=True)))
    return steps, [""] * len(alone) + [*names] * len(products) + [*names[totals:]] * len(added)


def _closest(made: Floats, shams: Floats, carriers: Sequence[_Carrier]) -> Iterator[tuple[int, _Carrier]]:
    """The pairs worth a close look. Of those that agree as well, the simplest comes first."""
    wholes = np.array([one.whole.values for one in carriers])
    found = agreement(made, wholes)
    rows, columns = (np.flatnonzero((found > 0.5).any(axis=axis)) for axis in (1, 0))
    if not rows.size:
        return
    found, of_shams = found[np.ix_(rows, columns)], np.array([carriers[at].sham for at in columns.tolist()])
    by_chance = np.maximum(agreement(shams[rows], wholes[columns]), agreement(made[rows], of_shams))
    unexplained = np.round(np.abs(1 - found), 12) / (1 - by_chance)
    close = np.argwhere((unexplained >= 0) & (unexplained < 0.5) & (by_chance < 1 - 1e-11))
    for at, which in close[np.argsort(unexplained[tuple(close.T)], kind="stable")[:TRIED]]:
        yield int(rows[at]), carriers[columns[which]]


def _lagged(years: Integers, column: Rounded, lag: int) -> Rounded:
    source = np.minimum(np.searchsorted(years, years - lag), len(years) - 1)
    return Rounded(np.where(years[source] == years - lag, column.values[source], np.nan), column.errors[source])


def _running(years: Integers, carrier: _Carrier) -> Iterator[tuple[Containing, Rounded]]:
    """Sums and means over years that include a row's own, or a later one."""
    source, apart, values = _spelt(carrier.parts), years[:, None] - years, carrier.whole.values
    windows = [apart >= 0, (apart >= 0) & (apart % 2 == 0)]
    for length in range(2, LONGEST_MEAN + 1):
        windows += [(apart >= -ahead) & (apart < length - ahead) for ahead in {0, length // 2, length - 1}]
        windows.append((apart >= 0) & (apart < 2 * length) & (apart % 2 == 0))  # one line of pink salmon
    told = Containing(f"is a running mean or sum of {source} that takes in the same year", carrier.parts)
    for window in windows:
        counts = window.astype(float) @ np.isfinite(values)
        total, errors = (window.astype(float) @ np.nan_to_num(part) for part in carrier.whole)
        is_full = counts == counts.max() if window[-1].sum() < len(years) / 2 else counts > 0
        total = np.where(is_full & np.isfinite(values), total, np.nan)
        geometric = np.exp(window @ np.nan_to_num(np.log(values), neginf=0) / counts) + 0 * total
        yield told, Rounded(total, errors)
        yield told, Rounded(total / counts, errors / counts)
        yield (
            told,
            Rounded(geometric, geometric * (window @ np.nan_to_num(carrier.whole.errors / values, posinf=0)) / counts),
        )
    for lead in range(1, 7):
        yield Containing(f"is {source} of a later year", carrier.parts), _lagged(years, carrier.whole, -lead)


def _mean_in(made: Rounded, means: Sequence[tuple[Containing, Rounded]]) -> Containing | None:
    (found,) = agreement(made.values[None], np.array([one.values for _, one in means]))
    for at in map(int, np.argsort(-found)[:TRIED]):
        if found[at] > 0.5 and follows(made, means[at][1], "same"):
            return means[at][0]
    return None
