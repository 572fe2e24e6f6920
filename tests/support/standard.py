"""The small stock of `kept` in Lowestoft files, InterCatch's exports and ASAP's input."""

from tests.support.kept import AGES, CATCH, INDEX, LANDINGS, MATURITY, WEIGHT, YEARS, gathered
from xlfish.formats.text import to_csv
from xlfish.kit.importing.choices import Reading
from xlfish.kit.importing.sources import Sources
from xlfish.report import Report, XlfishError
from xlfish.sheets.stam.new import gather


def spelt(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def table_text(table, code=2, title="Cod"):
    (first, *_), (last, *_), headings = min(table), max(table), [*next(iter(table.values()))]
    ages, layout = (AGES, 5) if headings == ["landings"] else (headings, 1)
    head = f"{title}\n1 {code}\n{first} {last}\n{ages[0]} {ages[-1]}\n{layout}\n"
    return head + spelt(row.values() for row in table.values())


def tuning_text(**surveys):
    fleets = (
        f"{name}\n{YEARS[0]} {YEARS[-1]}\n1 1 0.2 0.3\n1 {len(table[2008,])}\n"
        + spelt([1, *row.values()] for row in table.values())
        for name, table in surveys.items()
    )
    return f"Surveys\n{100 + len(surveys)}\n" + "".join(fleets)


FOLDER = {
    "cn.dat": table_text(CATCH),
    "cw.dat": table_text(WEIGHT),
    "mo.dat": table_text(MATURITY),
    "caton.dat": table_text(LANDINGS),
    "survey.dat": tuning_text(Spring=INDEX),
}


def write(folder, files):
    """A file with no text is left out."""
    for name, text in files.items():
        if text is not None:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text)
    return folder


def export_text(code, unit, values, category="All", year=2014, first_age=1, stock="cod.1"):
    ages, layout = f"{first_age} {first_age + len(values) - 1}", 5 if code == 1 else 1
    numbers = "".join(f"{value:<18,}" for value in values)
    return f"Catch category:{category}\n{stock}\n1 {code}\n{year} {year}\n{ages}\n{layout}\nin {unit}\n{numbers}\n"


def looked(*paths):
    """The rows of `xlfish look`, even if an import would stop."""
    sources = Sources(paths, "stam", Report())
    try:
        gather(sources, [])
    except XlfishError:
        assert sources.readings
    return {one.place: one for one in sources.readings}


def edited(paths, changes, folder):
    """What is gathered with the rows of `xlfish look` among the files, after these changes to them."""
    rows = looked(*paths)
    rows |= {place: rows[place]._replace(**change) for place, change in changes.items()}
    (choices := folder.with_name(f"{folder.name}-choices.csv")).write_text(to_csv([Reading._fields, *rows.values()]))
    return gathered(*paths, choices)


def settings_of(*paths):
    draft, _ = gather(Sources(paths, "stam", Report()), [])
    return draft


def asap_text(fleets, indices, weights, pointers, fecundity=0):
    """A fleet has `catch` and perhaps `discards` (rows of ages and then tonnes) and `ages`. An index has `rows`."""
    years, oldest = len(YEARS), len(AGES)

    def each(items, key, usual):
        return [[item.get(key, usual) for item in items]]

    selectivity, none = [[1, -1, 0, 1]] * (oldest + 6), [[0] * (oldest + 1)] * years
    sections = [
        *([[size]] for size in (years, YEARS[0], oldest, len(fleets), 1, len(indices))),
        [[0.3] * oldest] * years, [[fecundity]], [[0.25]], [row.values() for row in MATURITY.values()],
        [[len(weights)]], *weights, [[pointer] for pointer in pointers],
        *([[1]] * years for _ in fleets), [[2]], selectivity,
        each(fleets, "first", 1), each(fleets, "last", oldest), [[2, 4]], [[1]], [[0]], each(fleets, "release", 1),
        *(fleet["catch"] for fleet in fleets), *(fleet.get("discards", none) for fleet in fleets),
        *([[0] * oldest] * years for _ in fleets),
        *(each(indices, key, usual) for key, usual in {
            "unit": 2, "share_unit": 2, "weights": 1, "month": 4, "link": -1, "form": 2, "first": 1, "last": oldest,
            "uses_ages": 1, "is_used": 1,
        }.items()),
        *(selectivity for _ in indices),
        *([[YEARS[at], row[0], 0.2, *row[1:], 50] for at, row in enumerate(index["rows"])] for index in indices),
        [[-23456]],
    ]  # fmt: skip
    names = "".join(f"#${index.get('name', '')}\n" for index in indices)
    return "# ASAP VERSION 3.0\n" + "".join(f"# Next\n{spelt(rows)}" for rows in sections) + f"# Survey Names\n{names}"
