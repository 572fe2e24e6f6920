"""Read and check the assumptions and the options."""

import re
from typing import NamedTuple

from xlfish.cells import Cell
from xlfish.formats.records import Records
from xlfish.kit.building.draft import Data
from xlfish.kit.running.fixed_tables import read_fixed
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Contents
from xlfish.methods.advice.outlook import Assumptions
from xlfish.sheets.advice.layout import AdviceNames
from xlfish.sheets.advice.layout.scenarios import MOST_TAC_CHANGES, ScenarioNames
from xlfish.sheets.advice.layout.short_term import OPTION_KEYS
from xlfish.sheets.stock.layout import StockNames


class AdviceInputs(NamedTuple):
    assumptions: Assumptions
    options: dict[int, tuple[str, float]]  # by number, the kind and the value


def read_advice(reader: Reader, names: AdviceNames) -> AdviceInputs:
    f, catch = reader.number(names.assumed.current_f), reader.number(names.assumed.current_catch)
    if f is not None and catch is not None:
        text = "The assessment year has both an F and a catch. Clear one of them."
        reader.report.problem(text, reader.place(names.assumed.current_catch))
    assumptions = Assumptions(
        reader.whole(names.assumed.mean_years) or 1, reader.whole(names.assumed.recruit_years), f, catch,
        reader.is_yes(names.assumed.shrink), keep_unseen=not reader.source.has(names.assumed.shrink),
    )  # fmt: skip
    read_tac_changes(reader, names.scenarios)  # so that Check finds a mistake
    return AdviceInputs(assumptions, _options(reader, read_fixed(reader, names.options, OPTION_KEYS, range(0))))


def read_tac_changes(reader: Reader, names: ScenarioNames) -> list[float]:
    """In per cent, from the lowest."""
    text = reader.text(names.tac_changes)
    parts = re.findall(r"[^\s,;%]+", text.replace("−", "-"))
    changes = sorted({float(part) for part in parts if re.fullmatch(r"[+-]?\d{1,4}(\.\d+)?", part)})
    if len(changes) < len(parts) or len(changes) > MOST_TAC_CHANGES or min(changes, default=0) < -100:
        reader.report.problem(
            f"{names.tac_changes.name} must be up to {MOST_TAC_CHANGES} different percentages, none under -100, "
            f'such as 0, -15, 15, but is "{text}". Correct it.',
            reader.place(names.tac_changes),
        )
    return changes


def _options(reader: Reader, records: Records) -> dict[int, tuple[str, float]]:
    options = {}
    for key, row in sorted(records.values.items()):
        if row["value"] is not None and row["kind"] is None:
            reader.report.problem(f"Option {key[0]} has a value but no kind. Choose one.", records.place(key, "kind"))
        elif row["value"] is not None:
            options[int(key[0])] = (str(row["kind"]), float(row["value"]))
    return options


def usual_options(stock: StockNames, data: Data) -> Contents:
    """The TAC is about the last catch."""
    year = max((key for key, row in data[stock.catch].items() if any(row.values())), default=())
    caught, weights = (data[table].get(year, {}) for table in (stock.catch, stock.catch_weight))
    last = sum(float(str(number or 0)) * float(str(weights.get(age) or 0)) for age, number in caught.items())
    options: list[tuple[str, Cell]] = [("multiplier", value) for value in (0, 0.5, 0.75, 1, 1.25)]
    options += [("f", 0.2), ("f", 0.4), ("harvest rate", 0.2), ("harvest rate", 0.25)]
    options.append(("tac", float(f"{last:.2g}") or None))
    return {(number,): {"kind": kind, "value": value} for number, (kind, value) in enumerate(options, 1)}
