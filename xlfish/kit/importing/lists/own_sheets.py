"""The tables to look at, where one of the files is a workbook of ours."""

from collections.abc import Sequence

from xlfish.book.layout import Table
from xlfish.formats.places import Place
from xlfish.formats.tables import File
from xlfish.kit.importing.offers import Offer
from xlfish.kit.importing.sources import Sources
from xlfish.kit.importing.workbooks import own_workbooks


def offers_of(sources: Sources, files: Sequence[File], inputs: Sequence[Table]) -> list[Offer]:
    """Its results and hidden copies have headings like those of its inputs, and are passed over."""
    workbooks, others = own_workbooks(files, sources.report)
    sheets = {label: {one.area(table).sheet for table in inputs if one.has(table)} for label, one in workbooks.items()}
    wanted, files = [], [file for file in files if file.label in workbooks or file in others]
    for at, file in enumerate(files):
        areas = [one.area(table) for table in inputs if (one := workbooks.get(file.label)) and one.has(table)]
        if len(areas) > len(sheets.get(file.label, ())) and not file.picks:  # or those side by side would be joined
            picks = [Place(file.label, area.sheet, area._replace(sheet="")) for area in areas if area.height > 1]
            files[at] = file._replace(picks=tuple(picks))
    for offer in sources.offers(files):
        table = offer.table
        if offer.choice or table.file not in sheets or table.sheet.sheet in sheets[table.file]:
            wanted.append(offer)
        else:
            offer.pass_over("It is in an xlfish workbook, and is none of this method's inputs.")
    return wanted
