"""Export a state-space workbook."""

from dataclasses import replace

from xlfish.book.layout import Table, flattened
from xlfish.formats import model_cfg
from xlfish.formats.text import to_csv
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods.statespace import sam_from_settings
from xlfish.methods.statespace.labels import rows_of, with_labels
from xlfish.report import Report, listing
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs import reading
from xlfish.sheets.statespace.inputs.configuration import FILE
from xlfish.sheets.statespace.inputs.idle import review_open_tables
from xlfish.sheets.statespace.inputs.importing import LISTS
from xlfish.sheets.statespace.inputs.reading import Inputs
from xlfish.sheets.stock.export import file_name, input_files, result_files
from xlfish.sheets.stock.standard_graphs import graph_files


def export(workspace: Workspace) -> Outcome:
    review_open_tables(workspace)
    inputs = reading.read(workspace.reader)
    files = input_files(workspace, inputs.shape, inputs.entered, flattened(layout.SETTINGS), [layout.ADVICE.options])
    files[FILE] = _configuration(inputs, workspace.report)
    files |= {file_name(table): _list(workspace, table) for table in LISTS}
    results = result_files(workspace, layout.RECORD, layout.NAMES)
    results |= graph_files(workspace, inputs.shape, inputs.entered, layout.FIT, layout.SUMMARY, layout.INTERVALS)
    also = ", and the results as CSV" if any(results.values()) else ""
    return Outcome([f"Exported the inputs as Lowestoft files with SAM's {FILE}{also}."], files=files | results)


def _configuration(inputs: Inputs, report: Report) -> str:
    """It has a row for each survey that the tuning file has."""
    stock, settings, indices = inputs.stock, inputs.settings, inputs.entered.indices
    empty = [name for name, index in indices.items() if not (index.values > 0).any()]
    settings = replace(
        with_labels(settings, {key: row for key, row in rows_of(settings).items() if key[1] not in empty}),
        index_measures={name: one for name, one in settings.index_measures.items() if name not in empty},
        weights={name: one for name, one in settings.weights.items() if name not in empty},
        weights_as_variances=[name for name in settings.weights_as_variances if name not in empty],
        last_years={},
    )
    if cut := [one.name for one in stock.surveys if (one.index > 0).sum() < (indices[one.name].values > 0).sum()]:
        report.warn(f"The tuning file also has the ages of {listing(cut)} that are not in use. For SAM, remove them.")
    surveys = tuple(one for one in stock.surveys if one.name not in empty)
    return model_cfg.write(sam_from_settings(settings, replace(stock, surveys=surveys), report))


def _list(workspace: Workspace, table: Table) -> str | None:
    rows = [
        [*key, *(row[field.heading] for field in table.fields)]
        for key, row in workspace.reader.table(table).values.items()
        if set(row.values()) != {None}
    ]
    return to_csv([table.headings, *rows]) if rows else None
