"""The columns that are read, under the names that they have had."""

from xlfish.formats.records import normal_heading

HAUL_KEY = ("Year", "Quarter", "Country", "Ship", "Gear", "StNo", "HaulNo")
REQUIRED = {
    "HH": (*HAUL_KEY, "HaulDur", "ShootLat", "ShootLong", "HaulVal", "StdSpecRecCode", "DataType"),
    "HL": (*HAUL_KEY, "SpecVal", "SubFactor", "LngtCode", "LngtClass", "HLNoAtLngt"),
    "CA": (*HAUL_KEY, "LngtCode", "LngtClass", "AgeRings", "CANoAtLngt"),
}
SPECIES = ("ValidAphiaID", "SpecCode", "SpecCodeType")
OPTIONAL = {
    "HH": ("Survey", "GearExp", "TimeShot", "StatRec", "Depth"),
    "HL": ("Survey", *SPECIES, "TotalNo", "CatIdentifier", "CatCatchWgt"),
    "CA": ("Survey", *SPECIES, "PlusGr", "IndWgt"),
}
UNFILLED = ("EDOM", "ReasonHaulDisruption")
CONTENTS = {"HH": "hauls", "HL": "lengths", "CA": "aged fish"}

_OTHER_NAMES = {
    "RecordType": ("RecordHeader",),
    "Ship": ("Platform",),
    "StNo": ("StationName",),
    "HaulNo": ("HaulNumber",),
    "TimeShot": ("StartTime",),
    "HaulDur": ("HaulDuration",),
    "ShootLat": ("ShootLatitude",),
    "ShootLong": ("ShootLongitude",),
    "StatRec": ("StatisticalRectangle",),
    "Depth": ("BottomDepth",),
    "HaulVal": ("HaulValidity",),
    "StdSpecRecCode": ("StandardSpeciesCode",),
    "GearExp": ("GearEx", "GearExceptions"),
    "SpecCodeType": ("SpeciesCodeType",),
    "SpecCode": ("SpeciesCode",),
    "SpecVal": ("SpeciesValidity",),
    "ValidAphiaID": ("Valid_Aphia", "AphiaID", "Aphia"),
    "TotalNo": ("TotalNumber",),
    "CatIdentifier": ("SpeciesCategory",),
    "CatCatchWgt": ("SpeciesCategoryWeight",),
    "SubFactor": ("SubsamplingFactor",),
    "LngtCode": ("LengthCode",),
    "LngtClass": ("LngtClas", "LengthClass"),
    "HLNoAtLngt": ("NumberAtLength",),
    "CANoAtLngt": ("NoAtALK", "NoAtLngt", "NumberAtLength"),
    "AgeRings": ("Age", "IndividualAge"),
    "PlusGr": ("AgePlusGroup",),
    "IndWgt": ("IndividualWeight",),
}
_TELLING = {"HH": ("HaulVal", "DataType"), "HL": ("SubFactor", "HLNoAtLngt"), "CA": ("AgeRings", "CANoAtLngt")}


def positions(headings: list[str], name: str) -> list[int]:
    """Where the column stands under any of its names."""
    spellings = {_letters(spelling) for spelling in (name, *_OTHER_NAMES.get(name, ()))}
    return [position for position, heading in enumerate(headings) if _letters(heading) in spellings]


def record_type(headings: list[str], first_row: list[str]) -> str | None:
    """HH, HL or CA: as the first row says, or else as the headings show."""
    for position in positions(headings, "RecordType"):
        if position < len(first_row) and (stated := first_row[position].strip().upper()) in REQUIRED:
            return stated
    return next((kind for kind, names in _TELLING.items() if all(positions(headings, name) for name in names)), None)


def _letters(heading: str) -> str:
    return normal_heading(heading).replace("_", "")
