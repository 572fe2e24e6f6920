"""Our formulas that have no name, such as those of Model: each is known by its block's title and its headings."""

import re
from collections.abc import Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from functools import cached_property

from xlfish.book.marks import sketches
from xlfish.book.xlsx.formulas import outlines
from xlfish.cells import Area, as_text
from xlfish.kit.carrying.owners import Side
from xlfish.kit.carrying.regions import HEADER, YEAR, Pair, Places, counted, joined, spelt
from xlfish.kit.carrying.sorting import KEY_FILL, Spot, is_header, is_title

LABEL = "label"  # the key of that column
MOST_BLANKS = 3  # between a label and its formulas
ALIKE, CLEAR_LEAD = 0.5, 0.05
_Label = tuple[int, Hashable, str]  # its column and key, and the name of any table that the formulas stand beside


class Block:
    def __init__(self, sheet: str, title: str, surveys: Sequence[str]) -> None:
        self.sheet, self.title = sheet, re.sub(r"^\d{1,2}[a-z]?\.\d* ", "", title).casefold()
        words = [name for name in surveys if re.search(rf"(?<!\w){re.escape(name.casefold())}(?!\w)", self.title)]
        self.fixed = {*words, *re.findall(r"\d+", self.title)}  # what no rewording would change
        self.labels: dict[int, Hashable] = {}
        self.headings: dict[int, Hashable] = {}
        self.formulas: dict[Spot, str] = {}

    @cached_property
    def rows(self) -> Places:
        return counted((label, row) for row, label in sorted(self.labels.items()))

    @cached_property
    def columns(self) -> Places:
        return counted((heading, column) for column, heading in sorted(self.headings.items()))

    @cached_property
    def area(self) -> Area:
        corner = Area(self.sheet, min(self.labels), min(self.headings))
        return corner.around([Area(self.sheet, max(self.labels), max(self.headings))])

    @cached_property
    def outlines(self) -> dict[Spot, str]:
        return dict(zip(self.formulas, outlines(list(self.formulas.values())), strict=True))

    @cached_property
    def sketches(self) -> set[str]:
        return set(sketches(self.formulas.values()))


def blocks_on(side: Side, sheet: str) -> list[Block]:
    page, found = side.book.sheet(sheet), dict[Hashable, Block]()
    titles: list[Spot] = []
    headers: dict[int, int] = {}  # by column, the row of the latest
    for row, label, spots in _lines(side, sheet, titles, headers):
        column, key, table = label
        near = [spot for spot in titles if spot[1] <= column]
        title = max(near, key=lambda spot: (column - spot[1] <= 2, spot), default=(0, 0))
        header = max((headers.get(at, 0) for _, at in spots), default=0)
        header = header if header > title[0] else 0
        text = table or (as_text(page.value(*title)) if near else "")
        if (block := found.get((table or title, header, column))) is None:
            block = found[table or title, header, column] = Block(sheet, text, side.surveys)
            block.labels |= {header: HEADER} if header else {}
            block.headings |= {} if table else {column: LABEL}
        block.labels[row] = key
        for spot in spots:
            heading = spelt(page.value(header, spot[1])) if header and headers.get(spot[1]) == header else ""
            block.headings[spot[1]] = heading or ("after", spot[1] - (spots[0][1] if table else column))
            block.formulas[spot] = page.formulas[spot].text
    return list(found.values())


def _lines(
    side: Side, sheet: str, titles: list[Spot], headers: dict[int, int]
) -> Iterator[tuple[int, _Label, list[Spot]]]:
    """Each run of formulas, with its row and its label.

    It keeps `titles` and `headers` up with the row that it has reached.
    """
    cells, page = side.cells_on(sheet), side.book.sheet(sheet)
    by_row: dict[int, list[int]] = {}
    for row, column in sorted([*cells.loose, *cells.named]):
        by_row.setdefault(row, []).append(column)
    for row, columns in by_row.items():
        label: _Label | None = None
        last, runs = 0, dict[_Label, list[Spot]]()
        for column in columns:
            spot, label = (row, column), label if column - last <= MOST_BLANKS + 1 else None
            last, region = column, cells.named.get(spot)
            if not region and spot not in cells.ours:
                continue
            look = cells.look(spot)
            if is_header(look):
                headers[column] = row
            elif region:
                keys = [spelt(page.value(row, region.area.column + at)) for at in region.key_columns if region.table]
                label = (region.area.column, tuple(keys) or row - region.area.row, region.name.name.partition("_")[2])
            elif is_title(look):
                titles.append(spot)
                label = None
            elif spot not in page.formulas or (look.fill == KEY_FILL and not label):
                label = (column, spelt(page.value(*spot)), "")
            elif label:
                runs.setdefault(label, []).append(spot)
        yield from ((row, label, spots) for label, spots in runs.items())


def _overlap(one: set[str] | set[Hashable], other: set[str] | set[Hashable]) -> float:
    return len({*one} & {*other}) / max(min(len(one), len(other)), 1)


def _likeness(old: Block, new: Block, may_be_reworded: bool) -> float:
    if old.fixed != new.fixed:
        return 0
    formulas = len((one := {*old.outlines.values()}) & (other := {*new.outlines.values()})) / len(one | other)
    labels = _overlap({*old.rows}, {*new.rows}), _overlap({*old.columns}, {*new.columns})
    is_in_place = old.sheet == new.sheet and min(labels) > ALIKE
    if old.title == new.title and (is_in_place or _overlap(old.sketches, new.sketches)):
        words = 2.0
    elif (
        not may_be_reworded
        or formulas < ALIKE
        or (words := SequenceMatcher(None, old.title, new.title).ratio()) < ALIKE
    ):
        return 0
    return words + formulas + sum(labels) / 4


def paired(
    olds: Sequence[Block], news: Sequence[Block], is_same_model: bool, has_other_years: bool
) -> list["BlockPair"]:
    """Two are paired only if each is clearly the other's best."""
    scores = [[_likeness(old, new, is_same_model) for new in news] for old in olds]
    pairs = []
    for old, own in zip(olds, scores, strict=True):
        at = max(range(len(news)), key=own.__getitem__, default=-1)
        rivals = sorted([*own, *(other[at] for other in scores), 0, 0]) if at >= 0 else [0, 0, 0]
        if at >= 0 and own[at] > rivals[-3] + CLEAR_LEAD and own[at] == rivals[-1]:
            pairs.append(BlockPair(old, news[at], has_other_years))
    return pairs


class BlockPair(Pair):
    old: Block
    new: Block

    def __init__(self, old: Block, new: Block, has_other_years: bool) -> None:
        super().__init__(old, new)
        self._has_other_years = has_other_years

    @cached_property
    def rows(self) -> dict[int, int]:
        return self._with_reworded(self.old.rows, self.new.rows, 0)

    @cached_property
    def columns(self) -> dict[int, int]:
        """A year on, "Weight in 2023" heads what was observed, where it headed what was predicted."""
        found = self._with_reworded(self.old.columns, self.new.columns, 1)
        return {
            at: to for at, to in found.items() if not (self._has_other_years and _names_year(self.old.headings[at]))
        }

    def _with_reworded(self, old: Places, new: Places, axis: int) -> dict[int, int]:
        """A label in words that is gone is paired with a new one, if they alone have those formulas."""

        def left_over(block: Block, own: Places, other: Places) -> Places:
            worded = [at for key, at in own.items() if key not in other and _is_words(key)]
            return counted(
                (frozenset(code for spot, code in block.outlines.items() if spot[axis] == at), at) for at in worded
            )

        olds, news = left_over(self.old, old, new), left_over(self.new, new, old)
        return joined(old, new) | joined({key: at for key, at in olds.items() if isinstance(key, frozenset)}, news)


def _names_year(key: Hashable) -> bool:
    return isinstance(key, str) and bool(YEAR.search(key)) and not YEAR.fullmatch(key)


def _is_words(key: Hashable) -> bool:
    return isinstance(key, str) and not re.search(r"\d", key)
