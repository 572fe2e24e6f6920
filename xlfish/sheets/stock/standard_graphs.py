"""The stock summary in the columns of ICES' Standard Graphs, as icesSAG's `stockFishdata` names them."""

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import Cell
from xlfish.formats.records import Key, Parsed, read_records
from xlfish.formats.text import to_csv
from xlfish.kit.record import Result
from xlfish.kit.running import freshness
from xlfish.kit.running.workspace import Workspace
from xlfish.methods import Floats
from xlfish.methods.population.catches import above_plus_age, closed_years
from xlfish.report import Report
from xlfish.sheets.stock.discards import landed_mass
from xlfish.sheets.stock.inputs import StockInputs
from xlfish.sheets.stock.shape import StockShape

PATH = "results/standard_graphs.csv"
SERIES = {"recruits": "Recruitment", "biomass": "TBiomass", "ssb": "StockSize", "fbar": "FishingPressure"}


def graph_files(
    workspace: Workspace, shape: StockShape, entered: StockInputs, fit: Result, summary: Table, intervals: Table
) -> dict[str, str | None]:
    """Nothing unless the fit holds, and blank limits unless the intervals do. `result_files` warns of either."""
    if not (estimates := _if_current(workspace, fit, summary)):
        return {PATH: None}
    limits = _if_current(workspace, fit.record.holder_of(intervals), intervals)
    if not limits:
        workspace.report.note(f"{PATH} has no limits, since there are no current intervals.")
    columns: dict[str, list[Cell]] = {"Year": list(shape.years)}
    for quantity, heading in SERIES.items():
        if quantity == "fbar":
            columns |= _catches(shape, entered)
        years = shape.catch_years if quantity == "fbar" else shape.years
        columns[f"Low_{heading}"] = [limits.get((quantity, year), {}).get("lower95") for year in years]
        columns[heading] = [estimates.get((year,), {}).get(quantity) for year in years]
        columns[f"High_{heading}"] = [limits.get((quantity, year), {}).get("upper95") for year in years]
    rows = [[[*column, None][at] for column in columns.values()] for at in range(len(shape.years))]
    return {PATH: to_csv([list(columns), *rows])}


def _if_current(workspace: Workspace, result: Result, table: Table) -> dict[Key, dict[str | int, Parsed]]:
    if not (workspace.has(table) and freshness.state_of(workspace, result, result.holds).is_usable):
        return {}
    return read_records(workspace.grid(table), table.keys, table.fields, Report()).values


def _catches(shape: StockShape, entered: StockInputs) -> dict[str, list[Cell]]:
    """In tonnes: the total that was entered, or else catch times weight. It is split where every age can be."""
    names, catch, totals = shape.names, entered.arrays["catch"], entered.arrays["landings"]
    weight = entered.arrays["catch_weight"][: len(catch)]
    is_open = ~closed_years(catch, totals)

    def tonnes(per_fish: Floats) -> Floats:
        return np.asarray(np.where(catch > 0, catch * per_fish, 0).sum(axis=1))

    products = tonnes(weight)
    is_pooled = above_plus_age(np.array(shape.ages), entered.arrays["catch_plus_age"])
    has_gap = (np.isnan(catch) & (catch > 0).any(axis=0) & ~is_pooled).any(axis=1)
    caught = np.where(np.isnan(totals), np.where(has_gap & is_open, np.nan, products), totals)
    landed = np.full_like(caught, np.nan)
    if all(table in entered.tables for table in names.landed):
        fraction, landed_weight = (entered.tables[table].values for table in names.landed)
        if not np.isnan(fraction).all():
            mass = tonnes(np.minimum(landed_mass(fraction, landed_weight, weight), weight))
            landed = caught * np.divide(mass, products, out=np.where(is_open, np.nan, 0), where=products > 0)
    series = {"Catches": caught, "Landings": landed, "Discards": caught - landed}
    return {name: [None if np.isnan(one) else one for one in values.tolist()] for name, values in series.items()}
