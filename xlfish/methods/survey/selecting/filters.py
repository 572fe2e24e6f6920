"""Which hauls are kept."""

from collections.abc import Sequence

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.survey.data.settings import Settings
from xlfish.methods.survey.data.tables import Hauls, Lengths, Texts
from xlfish.methods.survey.selecting.screening import Screen

DATA_TYPES = ("C", "R", "S", "P")


def kept_hauls(
    hauls: Hauls, lengths: Lengths, haul_of_length: Integers, settings: Settings, screen: Screen, by_length: bool
) -> Flags:
    """A haul is counted under the first reason that applies to it. `by_length` if its catch is that of its lengths."""

    def with_lengths(rows: Flags) -> Flags:
        return np.isin(np.arange(len(hauls)), haul_of_length[rows])

    def lacking(term: str, values: Floats) -> Flags:
        return np.isnan(values) & (settings.uses(term) and not np.isnan(values).all())

    unusable = with_lengths(_other_than(lengths.validity, settings.valid_lengths))
    uncounted = with_lengths(np.isnan(lengths.number) & by_length)
    codes = {"validity": settings.valid_hauls, "recording": settings.recording_codes, "data_type": DATA_TYPES}
    reasons = [
        (column, _other_than(hauls.columns[column], accepted), f"{column.replace('_', ' ')} is not {_either(accepted)}")
        for column, accepted in codes.items()
    ]
    reasons += [
        ("depth", lacking("depth", hauls.depth), "the depth is missing"),
        ("haul", unusable, f"a row of its lengths has a validity other than {_either(settings.valid_lengths)}"),
        ("haul", uncounted, "a row of its lengths has no number, so the catch is unknown"),
        ("duration", ~(hauls.duration > 0), "the duration is zero or missing"),
        ("longitude", np.isnan(hauls.longitude), "the longitude is missing"),
        ("latitude", np.isnan(hauls.latitude), "the latitude is missing"),
        ("hour", lacking("hour", hauls.hour), "the time of day is missing"),
    ]
    kept = np.ones(len(hauls), dtype=bool)
    for column, failing, reason in reasons:
        screen.leave_out(hauls, kept & failing, column, reason)
        kept &= ~failing
    return kept


def _other_than(codes: Texts, accepted: Sequence[str]) -> Flags:
    in_use = bool(np.any(codes != ""))
    return ~np.isin(np.strings.upper(codes), [code.strip().upper() for code in accepted]) & in_use


def _either(codes: Sequence[str]) -> str:
    return " or ".join(codes) or "one to keep"
