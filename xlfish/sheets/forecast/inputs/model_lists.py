"""The lists of models among the user's tables."""

from collections.abc import Sequence
from dataclasses import replace

from xlfish.formats.finding import FoundTable
from xlfish.formats.finding.labels import year_in
from xlfish.formats.finding.tidying import only_rows
from xlfish.formats.records import find_header, heading_of, read_records
from xlfish.kit.importing.offers import Offer
from xlfish.kit.running.workspace import Contents
from xlfish.report import Report
from xlfish.sheets.forecast import layout

_HEADINGS = set(layout.MODELS.headings)


def models_in(offers: Sequence[Offer], report: Report) -> Contents:
    models: Contents = {}
    done = set()
    for offer in (one for one in offers if not one.choice or layout.MODELS.name in one.choice.taken_for):
        table, header = offer.table, _header(offer.table)
        if header is not None and not (offer.renamed or offer.picked):
            stop = table.box.rows.stop
            rows = [row for row in range(header + 1, stop) if (table.sheet.source, row) not in done]
            done |= {(table.sheet.source, row) for row in rows}
            grid = only_rows(table.sheet, [header, *rows])
            header = 1
        elif offer.choice and set(map(heading_of, offer.headings)) >= _HEADINGS:
            grid, header = (
                offer.grid if offer.picked else replace(table.grid, rows=[offer.headings, *table.first_rows()]),
                0,
            )
        else:
            if offer.choice:
                offer.pass_over("It has no columns headed model and terms.")
            continue
        offer.take([layout.MODELS.name], "It is headed model, terms.")
        records = read_records(grid, layout.MODELS.keys, layout.MODELS.fields, report, header=header)
        models |= {key: dict(row) for key, row in records.values.items()}
    return models


def _header(table: FoundTable) -> int | None:
    """The sheet's row. Where the terms are `1`, a list of text is found in pieces, and under the wrong headings."""
    header = find_header(table.sheet, layout.MODELS.headings) if len(table.columns) == len(_HEADINGS) else None
    if header is None or header > table.header:
        return None
    cells = table.sheet.rows[header][table.box.columns.start : table.box.columns.stop]
    is_by_year = any(year_in(row[0]) for row in table.first_rows(3) if row)
    return header if set(map(heading_of, cells)) == _HEADINGS and not is_by_year else None
