"""From HH, HL and CA fields to three plain tables. Nothing is filtered or raised here."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlfish.formats.datras.fields import Fields, code, whole
from xlfish.report import Report, count

Table = dict[str, NDArray[Any]]

UNKNOWN = "unknown"  # for a missing code that decides whether a haul is kept; a blank would mean that none is used
LENGTH_CODES = {".": (1, 1), "0": (1, 5), "1": (10, 10), "2": (10, 20), "5": (10, 50)}  # mm a unit, mm a class


def hauls(fields: Fields, report: Report) -> Table:
    gear, rectangle = fields.codes("Gear"), _rectangles(fields, report)
    latitude, longitude = fields.numbers("ShootLat", report), fields.numbers("ShootLong", report, missing=np.nan)
    # -9 is both the missing code and the meridian between the rectangles' columns E0 and E1.
    on_meridian = np.array([name[2:] in ("", "E0", "E1") for name in rectangle], dtype=bool) & ~np.isnan(latitude)
    longitude[(longitude == -9) & ~on_meridian] = np.nan
    return {
        "year": fields.numbers("Year", report),
        "ship": fields.codes("Ship"),
        "gear": np.where(
            fields.codes("GearExp") == "B", np.strings.add(gear, "-B"), gear
        ),  # bobbins on the ground rope
        "rectangle": rectangle,
        "longitude": longitude,
        "latitude": latitude,
        "depth": fields.numbers("Depth", report),
        "hour": _hours(fields, report),
        "duration": fields.numbers("HaulDur", report),
        "validity": fields.codes("HaulVal", UNKNOWN),
        "recording": fields.codes("StdSpecRecCode", UNKNOWN),
        "data_type": fields.codes("DataType", UNKNOWN),
    }


def lengths(fields: Fields, report: Report) -> Table:
    number = fields.numbers("HLNoAtLngt", report)
    number[np.isnan(number) & (fields.numbers("TotalNo", Report()) == 0)] = 0
    return {
        **_classes(fields, report),
        "number": number,
        "raising": fields.numbers("SubFactor", report),
        "validity": fields.codes("SpecVal", UNKNOWN),
    }


def catches(fields: Fields, names: list[str]) -> Table:
    """The kilograms in each haul with the species; unknown if a category with fish has no weight.

    A category's weight is on each of its rows, and some countries give the weight of both sexes for each.
    """
    grams, total = (fields.numbers(name, Report()) for name in ("CatCatchWgt", "TotalNo"))
    rows = zip(names, fields.read("CatIdentifier", whole), np.where(grams > 0, grams, 0).tolist(), strict=True)
    weights: dict[str, float] = {}
    for haul, _, weight in sorted({row for row, fish in zip(rows, total, strict=True) if fish != 0}):
        weights[haul] = weights.get(haul, 0) + (weight or np.nan)
    weight_kg = np.array(list(weights.values()), dtype=float) / 1000
    return {"haul": np.array(list(weights), dtype=str), "number": np.full(len(weights), np.nan), "weight": weight_kg}


def fish(fields: Fields, report: Report) -> Table:
    return {
        **_classes(fields, report),
        "age": fields.numbers("AgeRings", report),
        "plus": fields.codes("PlusGr") == "+",
        "number": fields.numbers("CANoAtLngt", report),
        "weight": fields.numbers("IndWgt", report),
    }


def _classes(fields: Fields, report: Report) -> Table:
    recorded, codes = fields.numbers("LngtClass", report), fields.codes("LngtCode")
    unit, width = np.full((2, len(fields)), np.nan)
    for name, sizes in LENGTH_CODES.items():
        unit[codes == name], width[codes == name] = sizes
    if len(unclear := np.flatnonzero(np.isnan(unit) & ~np.isnan(recorded))):
        report.warn(
            f'LngtCode "{codes[unclear[0]]}" gives no unit of length, so the length is left blank in '
            f"{count(len(unclear), fields.kind + ' record')}. The codes with a unit are {' '.join(LENGTH_CODES)}.",
            fields.place(unclear[0]),
        )
    return {"length_mm": np.round(recorded * unit, 6), "width_mm": width}


def _hours(fields: Fields, report: Report) -> NDArray[np.float64]:
    """TimeShot is hhmm, perhaps without its leading zeros."""
    hours = np.full(len(fields), np.nan)
    for row, time in enumerate(fields.read("TimeShot", whole)):
        match = re.fullmatch(r"([01]?\d|2[0-3]):?([0-5]\d)(?::00)?", "0000" if time == "2400" else time.zfill(4), re.A)
        if time and match:
            hours[row] = int(match[1]) + int(match[2]) / 60
        elif time:
            report.problem(
                f'TimeShot must be hhmm, such as 0744, but found "{time[:40]}". Correct it.', fields.place(row)
            )
    return hours


def _rectangles(fields: Fields, report: Report) -> NDArray[np.str_]:
    written, mended = fields.read("StatRec"), fields.read("StatRec", _rectangle)
    if changed := [row for row, name in enumerate(written) if name.upper() != mended[row]]:
        first = changed[0]
        report.warn(
            f"A spreadsheet has turned {count(len(changed), 'rectangle code')} into numbers. They were mended where "
            f'possible, and else left blank: "{written[first]}" is now "{mended[first]}". Ship and station codes may '
            "have suffered too; prefer the file as downloaded.",
            fields.place(first),
        )
    return np.array(mended, dtype=str)


def _rectangle(cell: str) -> str:
    """`37E9` again from `3.70E+10` or `37000000000`."""
    text = code(cell).upper()
    if re.fullmatch(r"\d\d[A-Z]\d", text) or not re.fullmatch(r"\d{1,12}(?:[.,]\d*)?(?:E\+?\d\d?)?", text, re.A):
        return text
    match = re.fullmatch(r"(\d\d)(0{0,9})\.0", f"{float(text.replace(',', '.')):.1f}")
    return f"{match[1]}E{len(match[2])}" if match else ""
