"""The classes in which sizes were recorded, judged from the sizes themselves."""

from collections.abc import Iterator

import numpy as np

from xlfish.methods import Flags, Floats, Integers

PER_CM = 100
STEPS = (1000, 500, 400, 300, 250, 200, 100, 50, 25, 20, 10, 1)  # usual widths, in those hundredths
WIDEST = 5000
MOST_ON_STEP = 0.9  # of the fish; the rest were measured more finely
FEWEST_LENGTHS = 5  # different ones, for their common step to be no chance
FEWEST_FULL, FULL = 3, 50  # or so many, with so many fish among them
FEWEST_APART = 25  # fish, for a gear or a boat to be judged by itself


def classes_of(
    size: Floats, count: Floats, year: Floats | Integers, gear: Integers, boat: Integers, aged: Flags
) -> tuple[Floats, Flags]:
    """The width of each size's class, and whether the size is its foot.

    Aged fish are often measured more finely than the rest, and habits differ between years, gears and boats. So each
    is judged by itself if it has the fish for that, and otherwise with the others.
    """
    known = np.flatnonzero(np.isfinite(size) & (count > 0))
    steps = np.zeros(len(size), dtype=np.int64)
    steps[known] = np.round(np.clip(size[known], -1e9, 1e9) * PER_CM)
    width, year = np.zeros(len(size), dtype=np.int64), np.unique(year, return_inverse=True)[1]
    for rows, step in _on_steps(known, steps, count, STEPS, is_all=True):
        width[rows] = step
    for pool, fewest, usual in (
        (2 * year + aged, 0, STEPS),
        (2 * (gear * len(size) + year) + aged, FEWEST_APART, STEPS),
        (2 * boat + aged, FEWEST_APART, ()),
    ):
        for pooled in _pools(known, pool, count, fewest):
            for rows, step in _on_steps(pooled, steps, count, usual):
                width[rows] = step
    # A boat's few aged fish go with its unaged ones, if they lie on those classes and not all on wider ones.
    for pooled in _pools(known, boat, count, FEWEST_APART):
        few, rest = pooled[aged[pooled]], pooled[~aged[pooled]]
        if len(few) and len(rest) and count[few].sum() < FEWEST_APART:
            step = max(width[rest].max(), 1)
            if not np.ptp(steps[pooled] % step) and (width[few].min() < step or np.ptp(width[few])):
                width[few] = step
    # 42.5 and 47.5 are middles, but 41 and 43 are whole centimetres that classes of 2 start from.
    start = steps % np.maximum(width, 1)
    is_middle = (start % PER_CM > 0) & ((2 * start - width) % (2 * PER_CM) == 0)
    return np.where(width > 0, width / PER_CM, np.nan), (width > 0) & ~is_middle


def is_multiple(size: Floats, width: Floats) -> Flags:
    return np.asarray(np.abs(size - np.round(size / width) * width) < 1 / PER_CM)


def _pools(rows: Integers, pool: Integers, count: Floats, fewest: int) -> list[Integers]:
    rows = rows[np.argsort(pool[rows], kind="stable")]
    return [one for one in np.split(rows, np.flatnonzero(np.diff(pool[rows])) + 1) if count[one].sum() >= fewest]


def _on_steps(
    rows: Integers, steps: Integers, count: Floats, usual: tuple[int, ...], is_all: bool = False
) -> Iterator[tuple[Integers, int]]:
    """The widest step that nearly all these rows lie on, and those rows; then the same of the rest."""
    if not len(rows):
        return
    values, value = np.unique(steps[rows], return_inverse=True)
    fish, left = np.bincount(value, count[rows]), np.ones(len(values), dtype=bool)
    shown = np.gcd.accumulate(values[np.argsort(-fish, kind="stable")] - values[fish.argmax()])
    for step in sorted({*usual, *shown[(shown > 0) & (shown <= WIDEST)].tolist()}, reverse=True):
        start = int(np.bincount(values % step, fish * left).argmax())
        on_step = left & (values % step == start)
        if (number := fish[on_step].sum()) < MOST_ON_STEP * fish[left].sum():
            continue
        is_sure = on_step.sum() >= (FEWEST_FULL if number >= FULL else FEWEST_LENGTHS)
        if is_sure or (is_all and step in usual and step <= PER_CM and start == 0):
            yield rows[on_step[value]], step
            if not (left := left & ~on_step).any():
                return
