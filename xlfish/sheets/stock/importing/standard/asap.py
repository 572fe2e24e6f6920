"""An ASAP 3 input file as a stock's tables. ASAP fits totals and shares by age; a stock needs numbers at age."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import Cell
from xlfish.formats import asap
from xlfish.formats.lowestoft import Values
from xlfish.formats.lowestoft_set import nearest_names, text_of
from xlfish.formats.records import Heading
from xlfish.formats.tables import File
from xlfish.kit.importing.offers import HOW
from xlfish.report import XlfishError, listing
from xlfish.sheets.stock.importing.standard.discards import take_split
from xlfish.sheets.stock.importing.standard.pieces import NO_AGE, Cells, FileSource, Pieces, best_of
from xlfish.sheets.stock.importing.standard.pooling import mean_weights, summed

AGREEMENT = 0.02  # values at age that come this near their total are left as they are
LEAST_AGED = 0.5  # the share of a year's tonnes that must have ages, for the rest to be given the same


def take(files: Sequence[File], rival: str, pieces: Pieces) -> None:
    """A file that is merely in a folder gives way to a `rival` that has the catch."""
    chosen = {one.place.file for one in pieces.sources.choices if one.taken_for}
    declined = {one.place.file for one in pieces.sources.choices if not one.taken_for and not one.place.sheet}
    wanted = [file for file in files if file.label in chosen or file.label not in declined]
    best = best_of(wanted, lambda file: file.label in chosen, lambda file: file.is_named)
    best = [*{file.data: file for file in reversed(nearest_names(best))}.values()][::-1]
    best = [file for file in best if not rival or file.is_named or file.label in chosen]
    for file in files:
        if file not in best or len(best) > 1:
            piece = pieces.new(file.label, "ASAP 3 input", "It is one of several such files: choose one.")
            piece.expected = pieces.names.catch
            if file not in best:
                taken = best[0].label if best else rival
                pieces.pass_over(piece, f"It is an ASAP input file, but {taken} was taken for the catch.", True)
    if len(best) > 1:
        raise XlfishError(
            f"There are several ASAP input files: {listing([file.label for file in best])}. Name the one to use."
        )
    for file in best:
        try:
            stock = asap.read_stock(text_of(file), file.label)
        except XlfishError as error:
            pieces.new(file.label, "ASAP input", error.text).expected = pieces.names.catch
            raise
        _File(file, stock, pieces).take()


class _Catch(NamedTuple):
    numbers: Cells
    weights: Cells
    tonnes: Cells


class _File:
    def __init__(self, file: File, stock: asap.Stock, pieces: Pieces) -> None:
        self.file, self.stock, self.pieces, self.names, self.report = file, stock, pieces, pieces.names, pieces.report
        self._places: set[str] = set()

    def cells(self, values: Values, lines: Sequence[int], ages: Sequence[int] = ()) -> Cells:
        """A negative value is missing."""
        return {
            (year, age): (float(f"{value:.14g}") if value >= 0 else np.nan, f"{self.file.label}, line {line}")
            for year, line, row in zip(self.stock.years, lines, values.tolist(), strict=True)
            for age, value in zip(ages or self.stock.ages, row, strict=True)
        }

    def offer(self, title: str, table: Table, cells: Cells, why: str, is_used: bool = True) -> FileSource | None:
        """One row of `xlfish look`, which the user may decline, or take for another table of its form."""
        pieces, names = self.pieces, self.names
        place = f"{self.file.label}#{title}"
        place += f" ({len(self._places)})" if place.casefold() in self._places else ""
        self._places.add(place.casefold())
        piece = pieces.new(place, title, why)
        if self.file.picks and not any(str(pick).casefold() == place.casefold() for pick in self.file.picks):
            piece.why = "Other tables of this file were named."
            return None
        alike = [names.catch_weight, names.stock_weight] if table in names.biology[:2] else [table]
        is_own_row = bool(piece.choice and piece.choice.place.sheet) or bool(self.file.picks)
        if not (taken := pieces.chosen_table(piece, table if is_used or is_own_row else None, alike)):
            return None
        if taken in (names.survey, names.biomass_index):
            name = pieces.survey_name(piece.title, self.file.label)
            source = pieces.add(taken, cells, [piece], None, name)
            source.survey = name, {}
            return source
        return pieces.add(taken, pieces.converted(piece, taken, cells), [piece], None)

    def take(self) -> None:
        stock, names = self.stock, self.names
        self.report.note(f"Read as ASAP 3 input, for {stock.years[0]} to {stock.years[-1]}.", self.file.label)
        self._take_catch()
        self.offer(
            "Spawning weights", names.stock_weight, self.cells(*stock.spawning_weights), "ASAP's weights for SSB."
        )
        if not np.array_equal(stock.january_weights.values, stock.spawning_weights.values):
            why = "The stock weights give SSB, so ASAP's weights for SSB were taken."
            self.offer("January weights", names.stock_weight, self.cells(*stock.january_weights), why, False)
        self.offer("Natural mortality", names.m, self.cells(*stock.m), "ASAP's natural mortality.")
        why = "ASAP's maturity."
        if stock.is_fecundity:
            why = "By its fecundity option this is the spawning output of a fish, and not the proportion mature."
            self.report.warn(
                f"The maturity was passed over. {why}", f"{self.file.label}, line {stock.maturity.lines[0]}"
            )
        self.offer("Maturity", names.maturity, self.cells(*stock.maturity), why, not stock.is_fecundity)
        before = self.cells(np.full_like(stock.m.values, stock.spawning_time), stock.maturity.lines)
        for letter, table in zip("FM", names.spawning, strict=True):
            self.offer(f"{letter} before spawning", table, before, "ASAP's share of the year before spawning.")
        for index in stock.indices:
            self._take_index(index)

    def _numbers(self, catch: asap.Catch) -> _Catch:
        """Its tonnes, in the shares by age that ASAP fits. A year with tonnes and no shares has no numbers."""
        (rows, lines), weights = catch.at_age, np.maximum(catch.weights.values, 0)
        tonnes, given = np.maximum(rows[:, -1], 0), np.maximum(rows[:, :-1], 0) * np.isin(self.stock.ages, catch.ages)
        place = f"{self.file.label}, line {lines[0]}"
        if (given != np.maximum(rows[:, :-1], 0)).any():
            self.report.note(f"As in ASAP, {catch.name} counts only its fleet's ages.", place)
        products = (given * weights).sum(axis=1)
        scale = np.divide(tonnes, products, out=np.zeros_like(tonnes), where=products > 0)
        if (abs(scale[scale > 0] - 1) < AGREEMENT).all():
            scale = np.sign(scale)
        else:
            self.report.note(
                f"As in ASAP, {catch.name} at age was taken as shares, and scaled to its total weight.", place
            )
        if unweighed := [
            year for year, row, total in zip(self.stock.years, given, tonnes, strict=True) if row.any() and not total
        ]:
            self.report.warn(
                f"There is no total weight for {catch.name} in {listing(unweighed)}, so it counts as none.", place
            )
        return _Catch(
            self.cells(given * scale[:, None], lines),
            self.cells(*catch.weights),
            self.cells(tonnes[:, None], lines, [NO_AGE]),
        )

    def _take_catch(self) -> None:
        stock, names = self.stock, self.names
        catches = [catch for catch in stock.catches if (catch.at_age.values > 0).any()] or stock.catches[:1]
        parts = [self._numbers(catch) for catch in catches]
        numbers, tonnes = summed([part.numbers for part in parts]), summed([part.tonnes for part in parts])
        weights = parts[0].weights
        said = listing([catch.name for catch in catches], 9)
        if len(parts) > 1:
            self.report.note(
                f"The catch is the sum of {said}. Their weights were averaged by numbers.", self.file.label
            )
            means = mean_weights([part.numbers for part in parts], [part.weights for part in parts], self.report)
            weights = self.cells(*stock.catch_weights) | means
        if landed := [part for part, catch in zip(parts, catches, strict=True) if not catch.are_discards]:
            own = [part.numbers for part in landed], [part.weights for part in landed]
            take_split(self.pieces, self.file.label, own[0], numbers, own[1])
        self._raise_unaged(parts, numbers)
        if source := self.offer("Catch at age", names.catch, numbers, f"ASAP's numbers of {said}."):
            source.settings = {names.ages: (1, stock.ages[-1]), names.plus_group: ["yes"]}
            source.notes = [f"As in ASAP, the ages are counted from 1, and age {stock.ages[-1]} is a plus group."]
            if stock.fbar_ages:
                source.settings |= {names.fbar_ages: (stock.fbar_ages[0], stock.fbar_ages[-1])}
            if stock.is_fbar_weighted:
                self.report.warn(f"ASAP weights its mean F, and {names.model} does not.", self.file.label)
        self.offer("Catch weights", names.catch_weight, weights, f"ASAP's weights of {said}.")
        self.offer("Catch in tonnes", names.landings, tonnes, f"ASAP's total of {said}.")

    def _raise_unaged(self, parts: Sequence[_Catch], numbers: Cells) -> None:
        raised: list[int] = []
        emptied: list[int] = []
        for year in self.stock.years:
            tonnes = [part.tonnes[year, NO_AGE][0] for part in parts]
            is_aged = [any(part.numbers[year, age][0] for age in self.stock.ages) for part in parts]
            if (aged := sum(total for total, has_ages in zip(tonnes, is_aged, strict=True) if has_ages)) == sum(tonnes):
                continue
            is_enough = aged >= LEAST_AGED * sum(tonnes)
            (raised if is_enough else emptied).append(year)
            for age in self.stock.ages:
                number, place = numbers[year, age]
                numbers[year, age] = (number * sum(tonnes) / aged if is_enough else np.nan, place)
        if raised:
            text = f"Part of the catch of {listing(raised)} has no ages. It was given those of the rest."
            self.report.warn(text, self.file.label)
        if emptied:
            text = f"Most of the catch of {listing(emptied)} has no ages, so the catch at age is missing then."
            self.report.warn(text, self.file.label)

    def _take_index(self, index: asap.Index) -> None:
        names, lines = self.names, index.at_age.lines
        at_age = _index_at_age(index, self.stock.ages)
        is_by_age = not np.isnan(at_age).all() and (index.uses_ages or not index.is_biomass)
        why, is_used = "An index of ASAP's.", index.is_used and not np.isnan(index.totals).all()
        if not is_used:
            why = "The file does not use this index."
        elif not (is_by_age or index.is_biomass):
            why, is_used = "It is of numbers with no ages, which are not taken from an ASAP file.", False
            self.report.warn(
                f"{index.name} was passed over. {why} To take it as biomass, choose it. {HOW}", self.file.label
            )
        cells = self.cells(at_age, lines) if is_by_age else self.cells(index.totals[:, None], lines, [NO_AGE])
        source = self.offer(index.name, names.survey if is_by_age else names.biomass_index, cells, why, is_used)
        if not (source and source.survey):
            if not index.is_used:
                self.report.note(f"{index.name} was passed over. {why}", self.file.label)
            return
        row: dict[Heading, Cell] = {"time": index.time}
        if index.ages and not is_by_age:
            row |= {"first_age": float(index.ages[0]), "last_age": float(index.ages[-1]), "measures": "biomass"}
        source.survey = source.survey[0], row
        if is_by_age and not index.uses_ages and len(index.ages) > 1:
            self.report.warn(
                f"ASAP fits only the total of {index.name}, but here its ages are fitted.", self.file.label
            )
        unaged = ~np.isnan(index.totals) & np.isnan(at_age).all(axis=1)
        if is_by_age and unaged.any():
            years = listing(np.array(self.stock.years)[unaged].tolist())
            self.report.warn(f"{index.name} has a total but no ages in {years}, which were left out.", self.file.label)


def _index_at_age(index: asap.Index, ages: range) -> Values:
    """In numbers, whichever units its total and its shares are in. NaN outside its ages, and in years without."""
    is_own = np.isin(ages, index.ages)
    weights = np.where(index.weights.values > 0, index.weights.values, np.nan)
    given = (
        np.maximum(index.at_age.values, 0) * is_own if len(index.ages) > 1 else np.tile(is_own * 1.0, (len(weights), 1))
    )
    numbers = np.where(given > 0, given / weights, 0) if index.shares_are_biomass else given
    totals = (np.where(numbers > 0, numbers * weights, 0) if index.is_biomass else numbers).sum(axis=1)
    scale = index.totals / np.where(totals > 0, totals, np.nan)
    if len(index.ages) > 1 and (abs(scale[scale > 0] - 1) < AGREEMENT).all():
        scale = np.sign(scale)
    is_known = is_own & ((index.at_age.values >= 0) | (len(index.ages) == 1))
    return np.where(is_known, numbers * scale[:, None], np.nan)
