"""Knowing the files of ICES' regional databases of commercial sampling, which xlfish does not join into fish."""

import re

_TABLES = "DE|SD|VS|FT|FO|TE|LO|OS|LE|SS|SA|FM|BV|VD|SL|IS|CL|CE"
_HEADED = re.compile(rf'(?:^|[,;\t])"?({_TABLES})rec(?:ord)?Type\b', re.I | re.M)
_UNHEADED = {  # by how the first lines begin
    "an RDBES upload file": r"DE,.*\nSD,|CL,(?:Official|Estimate),",
    "an RDB exchange file of samples (CS)": r"TR,[SMDV],[A-Z-]{2,6},[A-Z-]{2,6},\d{4},",
    "an RDB exchange file of landings (CL)": r"CL,[A-Z-]{2,6},[A-Z-]{2,6},\d{4},[1-4],",
}
LANDINGS = "the CL table of an RDBES download"
CURE = (
    "xlfish needs a row for each fish, with boat, year, season, gear, area, age, and length or weight, and does not "
    "join ICES' tables into that. From RDBES: pair each fish's values in BV by BVnationalUniqueFishId, and follow SAid "
    "(or FMid) to SA for the species, catch category, area and metier, and on up to the trip or landing and its date. "
    "The R package RDBEScore reads the download. From the older RDB: take the CA records, and the gear from their HH "
    "records. If fish were chosen for ageing by their length, the measured ones are needed too: make a second table "
    "from FM or HL, with boat, length and count. Save each as a CSV file with headings, and import them with the "
    "landings: the CL table can be read as it is, if it has its headings."
)


def described(start: str) -> str:
    """What a file or sheet is, by its first lines; nothing if it is none of these."""
    if match := _HEADED.search(start):
        return f"the {match[1].upper()} table of an RDBES download"
    plain = re.sub(r"[;\t]", ",", re.sub(r'["\r\0]', "", start)).lstrip("\ufeff\n")
    return next((what for what, pattern in _UNHEADED.items() if re.match(pattern, plain)), "")
