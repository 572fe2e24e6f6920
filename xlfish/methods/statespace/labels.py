"""The settings' labels as one grid, with a row for each kind of parameter and fleet, and a column for each age."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from xlfish.methods.statespace.settings import CATCH, Labels, Settings
from xlfish.report import XlfishError, suggestion

STOCK = "stock"  # in place of a fleet
ONE_ROW = {"F state": "f_states", "F variance": "f_variances", "N variance": "n_variances"}
BY_FLEET = {
    "catchability": "catchability",
    "power": "power",
    "observation variance": "observation_variances",
    "correlation": "observation_correlation",
}
"""Each is a kind of parameter, and its field in the settings."""

RowKey = tuple[str, str]
"""The kind of parameter, and the fleet."""


def row_keys(surveys: Sequence[str], by_age: Sequence[str]) -> list[RowKey]:
    """`by_age` are those of the surveys that have ages."""
    fleets = {"observation variance": [CATCH, *surveys], "correlation": [CATCH, *by_age]}
    return [
        *((kind, STOCK if kind == "N variance" else CATCH) for kind in ONE_ROW),
        *((kind, fleet) for kind in BY_FLEET for fleet in fleets.get(kind, surveys)),
    ]


def rows_of(settings: Settings) -> dict[RowKey, Labels]:
    rows = {key: getattr(settings, ONE_ROW[key[0]]) or () for key in row_keys((), ())[: len(ONE_ROW)]}
    return rows | {
        (kind, fleet): row for kind, field in BY_FLEET.items() for fleet, row in getattr(settings, field).items()
    }


def with_labels(settings: Settings, rows: Mapping[RowKey, Labels]) -> Settings:
    """A row that is blank, or left out, has the default."""
    kinds = {kind.casefold(): kind for kind in (*ONE_ROW, *BY_FLEET)}
    chosen: dict[str, Any] = dict.fromkeys(ONE_ROW.values()) | {field: {} for field in BY_FLEET.values()}
    for (given, fleet), labels in rows.items():
        if (kind := kinds.get(given.casefold())) is None:
            hint = suggestion(given, list(kinds.values())) or f" Choose among {', '.join(kinds.values())}."
            raise XlfishError(f"There are no labels for {given}.{hint}")
        if any(labels) and kind in ONE_ROW:
            chosen[ONE_ROW[kind]] = labels
        elif any(labels):
            chosen[BY_FLEET[kind]][fleet] = labels
    return replace(settings, **chosen)
