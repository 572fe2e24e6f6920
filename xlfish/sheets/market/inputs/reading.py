"""Read and check all that the market model needs."""

import re
from typing import NamedTuple

import numpy as np

from xlfish.book.layout import flattened
from xlfish.book.ranges import MOST_CELLS
from xlfish.cells import as_text
from xlfish.formats.columns import Columns
from xlfish.kit.importing.lists.headings import rank
from xlfish.kit.importing.lists.joining import Listed
from xlfish.kit.importing.lists.splitting import warn_of_pooling
from xlfish.kit.running.long_tables import read_long
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.stretching import warn_of_rows_cut_off
from xlfish.kit.running.workspace import Workspace
from xlfish.methods import Flags, market
from xlfish.methods.market.data.domains import domains_of
from xlfish.methods.market.data.groups import AgeGroups, AgeRange
from xlfish.methods.market.data.tables import Locate
from xlfish.methods.market.model.structure import Model
from xlfish.methods.market.planning.plans import screen_plans, spread
from xlfish.methods.market.screening.findings import Findings
from xlfish.methods.market.screening.samples import screen
from xlfish.methods.market.screening.support import supported_model
from xlfish.methods.sizes import relation_fault
from xlfish.report import Report, XlfishError
from xlfish.sheets.market import layout
from xlfish.sheets.market.inputs import lists, overlap
from xlfish.sheets.market.inputs.data import Data

MOST_RESULTS = MOST_CELLS // len(layout.CATCH.fields) - 1


class Inputs(NamedTuple):
    data: Data
    fishery: market.Market
    settings: market.Settings

    def coverage(self, report: Report) -> market.Coverage:
        coverage = market.coverage(self.fishery, report=report, locate=self.data.locate)
        overlap.warn_of_double_counts(self.fishery.samples, report, self.data.locate)
        if (rows := len(coverage.domains) * len(self.settings.groups)) > MOST_RESULTS:
            raise XlfishError(
                f"{layout.CATCH.name} would have {rows:,} rows; the limit is {MOST_RESULTS:,}. Pool ages, merge "
                "areas or seasons, or fit fewer years."
            )
        return coverage

    def model(self, report: Report) -> Model:
        """With all that a fit would say of the data."""
        locate = self.data.locate
        return supported_model(self.fishery, screen(self.fishery, report, locate), self.settings, report, locate)

    def plans(self, model: Model, report: Report) -> tuple[market.Plans, Locate]:
        """With a row for each cell, and the way back from those rows to the sheet."""
        listed = Findings("plans", report, self.data.locate)
        plans, source = spread(self.data.plans(report), self.fishery.landings, listed)

        def locate(table: str, row: int, column: str) -> str:
            return listed.place(source[row] if len(source) else 0, column)

        screen_plans(plans, model.cells, model.landed, Findings("plans", report, locate))
        return plans, locate


def on_prior(model: Model) -> Flags:
    """The domains that hold landings whose effects the samples do not determine."""
    return np.asarray(domains_of(model.cells)[1].total(model.on_prior.astype(float)) > 0)


def read(workspace: Workspace, plan_report: Report | None = None) -> Inputs:
    """What is wrong in the plans goes to `plan_report` if there is one, since a fit has no need of them."""
    settings, data = read_settings(workspace.reader), read_data(workspace, plan_report)
    fishery = data.market(workspace.report)
    assert settings is not None  # or else a problem has been raised
    return Inputs(data, fishery, settings)


def read_data(workspace: Workspace, plan_report: Report | None = None) -> Data:
    for_plans = workspace.reporting_to(plan_report or workspace.report)
    found = {}
    for kind in lists.KINDS:
        required = [heading for heading in kind.table.headings if heading not in layout.LATER_COLUMNS]
        columns = read_long(for_plans if kind is lists.PLANS else workspace, kind.table, required)
        warn_of_pooling(columns, kind, workspace.report)
        if kind is lists.SAMPLES:
            _warn_of_idle_columns(workspace, columns)
        found[kind.table] = Listed.of(columns)
    warn_of_rows_cut_off(workspace, layout.AGE_ERROR)
    return Data(found, workspace.reader.table(layout.AGE_ERROR))


def _warn_of_idle_columns(workspace: Workspace, columns: Columns) -> None:
    """Counts and lengths under another heading, or beside a table that an earlier xlfish made without them."""
    area = workspace.area(layout.SAMPLES)
    beside = workspace.ranges.book.read(area.part(0, area.width, 1, 2))[0]
    for ours, effect in (("count", "each row is one fish"), ("length_cm", "no fish has a length")):
        if np.isnan(columns.values[ours]).all():
            for own in (*columns.ignored, *map(as_text, beside)):
                if rank(own, lists.SAMPLES.spellings[ours], "length") is not None:
                    cure = "Move it" if ours in columns.positions else "Press Rebuild, and move it"
                    text = f"The column {own} is not used, so {effect}. {cure} to the table's column {ours}."
                    workspace.report.warn(text, columns.grid.place(0, 0))


def read_settings(reader: Reader) -> market.Settings | None:
    """None if the report has problems."""
    ages, pooled = reader.span(layout.AGES), _pooled(reader)
    for value in flattened(layout.SETTINGS):
        if value not in (layout.NAME, layout.AGES):
            reader.cells(value)
    relation = _weight_at_length(reader)
    if ages is None or reader.report.problems:
        return None
    for setting, pools in ((layout.AGES, ()), (layout.POOLED, pooled)):
        try:
            AgeGroups.between(ages, pools)
        except XlfishError as error:
            if pools or not pooled or ages[0] == ages[1]:  # pooling may be what brings the groups under the limit
                reader.report.problem(error.text, reader.place(setting))
                return None
    return market.Settings(
        ages,
        pooled,
        factors=tuple(factor for factor, value in layout.EFFECTS.items() if reader.is_yes(value)),
        convention=reader.text(layout.CONVENTION),
        age_offset=reader.number(layout.AGE_OFFSET),
        interval=reader.number(layout.LEVEL) or 0,
        seed=reader.whole(layout.SEED) or 0,
        chains=reader.whole(layout.CHAINS) or 0,
        target_ess=reader.number(layout.TARGET_ESS) or 0,
        target_rhat=reader.number(layout.TARGET_RHAT) or 0,
        most_draws=reader.whole(layout.MOST_DRAWS) or 0,
        sweeps=reader.whole(layout.SWEEPS),
        size=reader.text(layout.SIZE),
        length_class=reader.number(layout.LENGTH_CLASS),
        weight_at_length=relation,
    )


def _weight_at_length(reader: Reader) -> tuple[float, float] | None:
    a, b = reader.number(layout.WEIGHT_A), reader.number(layout.WEIGHT_B)
    if a is not None and b is not None:
        if fault := relation_fault(a, b):
            reader.report.problem(fault, reader.place(layout.WEIGHT_A))
        return a, b
    if a is not None or b is not None:
        blank = layout.WEIGHT_A if a is None else layout.WEIGHT_B
        reader.report.problem("Weight at length needs both a and b. Give both, or neither.", reader.place(blank))
    return None


def _pooled(reader: Reader) -> tuple[AgeRange, ...]:
    pools = []
    for part in re.split(r"[,;\s]+", re.sub(r"\s*(?:[-–:]|to)\s*", "-", reader.text(layout.POOLED))):
        if span := re.fullmatch(r"(\d{1,3})-(\d{1,3})", part, re.A):
            pools.append((int(span[1]), int(span[2])))
        elif part:
            reader.report.problem(f'"{part}" is not a range of ages such as 7-8.', reader.place(layout.POOLED))
    return tuple(pools)
