"""SAM's configuration, model.cfg: finding it among the files, and putting it into a workbook's settings."""

from collections.abc import Collection, Sequence
from pathlib import PurePath
from typing import NamedTuple

from xlfish.cells import Cell
from xlfish.formats import model_cfg
from xlfish.formats.tables import File, is_binary
from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.importing.choices import Reading
from xlfish.kit.importing.offers import CHOSEN, HOW
from xlfish.kit.importing.rebuilding import contents_of
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.reader import Reader
from xlfish.methods.statespace import Settings, Stock, settings_from_sam
from xlfish.methods.statespace.labels import rows_of
from xlfish.methods.statespace.sam_keys import Keys
from xlfish.methods.statespace.settings import CATCH
from xlfish.report import Report, XlfishError, listing
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs.defaults import observed_stock, put_labels
from xlfish.sheets.statespace.inputs.shape import Shape
from xlfish.sheets.statespace.layout import STOCK
from xlfish.sheets.stock.importing.standard.pieces import best_of

FILE = "model.cfg"


class Configuration(NamedTuple):
    label: str
    keys: Keys
    surveys: Sequence[str] = ()  # in the order of its rows, which is that of the tuning file or the table of indices


def is_configuration(file: File) -> bool:
    """One that only has the name, as in SAM's first versions, must be refused and not overlooked."""
    return not is_binary(file.data) and (model_cfg.is_one(file.data) or PurePath(file.label).name.lower() == FILE)


def choose_configuration(files: Sequence[File], sources: Sources) -> Configuration | None:
    choices = {file: sources.choice_at(file.label) for file in files}
    wanted = [file for file, choice in choices.items() if not choice or choice.taken_for]
    best = best_of(
        wanted,
        lambda file: bool(choices[file]),
        lambda file: file.is_named,
        lambda file: PurePath(file.label).name.lower() == FILE,
    )
    for file in files:
        if file in best:
            why = CHOSEN if choices[file] else "It is a configuration of SAM, which gives the settings and the labels."
            sources.tell(Reading(file.label, "", layout.LABELS.name, why=why))
        elif file in wanted:
            sources.tell(Reading(file.label, why=(why := f"It configures SAM, but {best[0].label} was taken.")))
            (sources.report.note if best[0].is_named else sources.report.warn)(f"Passed over. {why}", file.label)
        else:
            sources.tell(Reading(file.label, why="You chose to pass it over."))
    if len(best) > 1:
        raise XlfishError(
            f"There are several configurations of SAM: {listing([file.label for file in best])}. Keep one, by writing "
            f"nothing under the taken_for of the rest. {HOW}"
        )
    if not files and any(path.is_file() and path.with_name(FILE).is_file() for path in sources.paths):
        sources.report.warn(f"The {FILE} beside these files was not among them, so the settings are SAM's defaults.")
    if not best:
        return None
    keys = Keys(*model_cfg.read(best[0].data, best[0].label, sources.report))
    keys.refuse_other_options()
    return Configuration(best[0].label, keys)


def take_size(keys: Keys, draft: Draft) -> None:
    """What must be known before the data are laid out."""
    if len(ages := keys.whole("minAge", 1) + keys.whole("maxAge", 1)) == 2:
        if not 0 <= ages[0] <= ages[1]:
            raise keys.error("minAge", f"is {ages[0]}, and must be from 0 to $maxAge.")
        draft[STOCK.ages] = ages
    if plus := keys.whole("maxAgePlusGroup"):
        draft[STOCK.plus_group] = ["yes" if plus[0] == 1 else "no"]


def configure(found: Configuration, draft: Draft, shape: Shape, assigned: Collection[str], report: Report) -> None:
    """The names that are `assigned` keep what the user gave them."""
    keys, told = found.keys, Report()
    stock = observed_stock(draft, shape, [name for name in found.surveys if name in shape.survey_names])
    fleets = [CATCH, *(one.name for one in stock.surveys)]
    if (rows := len(keys.values.get("keyVarObs", fleets))) != len(fleets) and not _has_several_catches(keys):
        text = f"has rows for {rows} fleets, but the data have {len(fleets)}: {listing(fleets, 21)}."
        raise keys.error("keyVarObs", f"{text} Add the missing survey, or pass over one that SAM did not use. {HOW}")
    settings = settings_from_sam(keys.values, stock, told, keys.places)
    for message in (one for one in told.messages if not one.text.startswith("$fixVarToWeight")):
        report.add(message)  # weights may be among the files, so the run sees to that one
    report.note(f"Its rows were taken for {listing(fleets, 21)}, in that order.", found.label)
    _warn_of_plus_flags(keys, stock, report)
    chosen: dict[str, Sequence[Cell]] = {
        layout.F_CORRELATION.name: [settings.f_correlation],
        layout.RECRUITMENT.name: [settings.recruitment],
        layout.BREAKS.name: [", ".join(map(str, settings.recruitment_breaks)) or None],
        layout.CLOSED_YEARS.name: [layout.MISSING if settings.closed_as_missing else layout.NO_FISHING],
    }
    if keys.whole("fbarRange") and STOCK.fbar_ages.name not in assigned:
        chosen |= {STOCK.fbar_ages.name: settings.fbar_ages or (), STOCK.fbar_confirmed.name: ["yes"]}
    draft.rows |= {name: [list(cells)] for name, cells in chosen.items() if name not in assigned}
    put_labels(draft, rows_of(settings))
    _put_tables(draft, shape, stock, settings)


def _has_several_catches(keys: Keys) -> bool:
    return any(isinstance(key, float) and key >= 0 for row in keys.values.get("keyLogFsta", ())[1:] for key in row)


def _warn_of_plus_flags(keys: Keys, stock: Stock, report: Report) -> None:
    flags = keys.whole("maxAgePlusGroup")
    for survey, flag in zip(stock.surveys, flags[1:], strict=False):
        if survey.is_by_age and survey.ages[1] == stock.ages[-1] and flag != flags[0]:
            text = f"{survey.name} reaches the oldest age, so it takes the catch's plus group, not its own flag."
            report.warn(text, keys.places["maxAgePlusGroup"])


def _put_tables(draft: Draft, shape: Shape, stock: Stock, settings: Settings) -> None:
    changes: Data = {
        layout.SCALING: {
            (year,): {age: label or None for age, label in zip(shape.ages, row, strict=True)}
            for year, row in settings.catch_scaling.items()
        },
        layout.SURVEYS: {(name,): {"measures": measure} for name, measure in settings.index_measures.items()},
        STOCK.survey_plus_age: {
            (one.name,): {"plus_age": one.ages[1]} for one in stock.surveys if one.name in settings.plus_surveys
        },
        layout.FLEETS: {(name,): {"weights_are": layout.VARIANCES} for name in settings.weights_as_variances},
    }
    for table, rows in changes.items():
        old = contents_of(Reader(draft, Report()), table)
        draft.set_table(table, old, {key: row | rows.get(key, {}) for key, row in old.items()}, shape.ages)
