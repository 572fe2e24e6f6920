"""What the Overview says of the advice: the catch and its basis, the doubts, and the next step."""

from xlfish.book import styles
from xlfish.book.builder import Page
from xlfish.cells import Area
from xlfish.kit.building.frame import Frame
from xlfish.kit.record import finding_of
from xlfish.kit.running.finishing import FAILED_CHECKS, SEE_CHECKS
from xlfish.methods.population.diagnostics import RETROSPECTIVE
from xlfish.sheets.advice.pages.in_force import is_done
from xlfish.sheets.advice.results.scenarios import BEFORE_NOTE, NOT_ZERO
from xlfish.sheets.fitted.pages.standing import Standing, in_figures, signed_percent
from xlfish.sheets.stock.mean_f_flags import if_guessed

PROVISIONAL = "Blim has not been chosen, so the status, the risk and the advice are provisional. "


def advised_catch(standing: Standing) -> str:
    """In tonnes, as a quota is."""
    catch = standing.advised("catch")
    return f"FIXED({catch},IF(AND({catch}>0,{catch}<10),1,0))"


def has_failed(standing: Standing) -> str:
    return f'COUNTIF(INDEX({standing.record.verdict.name},0,2),"FAILED")>0'


def advice_box(page: Page, box: Area, standing: Standing, doubts: str) -> None:
    """Five rows. It turns amber with any doubt or failed check."""
    names, advised, has_catch = standing.advice.scenarios, standing.advised, standing.has_catch
    year, status = standing.shape.catch_years[-1] + 2, names.result.status.name
    mark = f'IF(AND({has_catch},{standing.is_provisional})," (provisional)","")'
    ssb_year, risk = page.builder.column(names.years, "ssb", 1).absolute, advised("risk")
    percent = f"FIXED(100*{risk},IF(AND({risk}>0,{risk}<0.2),1,0))"
    lacking = (
        f'IF({standing.is_advised},"Could not be worked out",IF(LEFT({status},7)="Not run","Not worked out yet",'
        f'IF(LEFT({status},6)="Failed","Failed","Out of date")))'
    )
    effects = f'"F "&{in_figures(advised("fbar"))}&"; risk of SSB < Blim in "&{ssb_year}&": "&{percent}&"%"'
    small = {"font_size": 10}
    rows = (
        (f'"Advised catch in {year}"&{mark}', "header", small),
        (
            f'IF({has_catch},{advised_catch(standing)}&" tonnes",IFERROR({lacking},""))',
            "result",
            {"bold": True, "font_size": 13},
        ),
        (f'IF({has_catch},{advised("basis")},IF({standing.is_advised},"{NOT_ZERO}",""))', "result", small),
        (f'IF({has_catch},{effects},"")', "result", small),
        (f'IF({has_catch},{_changes(standing)},"")', "result", small),
    )
    for down, (formula, style, look) in enumerate(rows):
        cell = page.merge(box.part(down, 0, 1, box.width), style)
        page.formula(cell.row, cell.column, formula, style, align="center", valign="vcenter", shrink=True, **look)
    body = box.part(1, 0, box.height - 1, box.width)
    state = f'IF({has_catch},IF(OR({doubts}<>"",{has_failed(standing)}),1,2),IF({standing.is_advised},1,0))'
    state = page.ref(beside(page, box.row, state), "both")
    page.highlight(body, f"{state}=0", styles.UNUSED)
    page.highlight(body, f"{state}=1", styles.CAUTION)


def beside(page: Page, row: int, formula: str) -> Area:
    """A number right of the page, for a conditional format: Excel keeps those to their own sheet."""
    return page.formula(row, max(max(page.filled(row), default=0) + 1, 18), formula, num_format=";;;")


def _changes(standing: Standing) -> str:
    """Against last year's advice and the TAC, or failing both the last catch."""
    names, last = standing.advice.scenarios, standing.shape.catch_years[-1]

    def against(what: str, amount: str) -> str:
        change = signed_percent(f"{standing.advised('catch')}/{amount}-1")
        return standing.cells.single(f'IF({standing.has_catch},IF({amount}>0,"; "&{change}&" on {what}",""),"")')

    given = (
        f"{against('the last advice', f'SUM({names.last_advice.name})')}&{against('the TAC', f'SUM({names.tac.name})')}"
    )
    caught = against(f"the catch of {last}", standing.cells.single(standing.reported_catch(last)))
    return f'MID(IF({given}="",{caught},{given}),3,99)'


def doubts_of(standing: Standing) -> str:
    """All that makes the status or the advice less than sure, but for the checks. The gravest comes first."""
    result, single = standing.advice.scenarios.result, standing.cells.single
    finding, status = finding_of(result).name, result.status.name

    def after(text: str, mark: str) -> str:
        return f'MID({text},FIND("{mark}",{text})+{len(mark) + 1},999)'

    note = f'IFERROR({after(finding, BEFORE_NOTE)},IFERROR({after(finding, NOT_ZERO)},""))'
    own = single(f'IF({standing.is_advised},LEFT({status},FIND("{FAILED_CHECKS}",{status}&"{FAILED_CHECKS}")-1),"")')
    warned = f'IF(LEFT({own},10)="Done, with","The advice has "&SUBSTITUTE(MID({own},12,999),"{SEE_CHECKS}",""),"")'
    parts = (
        f'IF(AND({standing.is_provisional},{standing.points["blim"]}>0),"{PROVISIONAL}","")',
        if_guessed(standing.shape.names, "The ages for mean F are a guess. "),
        f'IF({standing.is_advised},{note}&" ","")',
        warned,
    )
    return single(f"TRIM({'&'.join(map(single, parts))})")


def next_step(frame: Frame, standing: Standing) -> str:
    """The first thing that is left to do."""
    names, status = standing.advice, standing.advice.scenarios.result.status.name
    settings, advice, points = (frame[one].name for one in ("Settings", "Advice", "Reference points"))
    is_guessed = f'{if_guessed(standing.shape.names, "yes")}="yes"'
    is_all_run = f'COUNTIF(INDEX({standing.record.verdict.name},0,1),"{RETROSPECTIVE}")>0'
    lacking = f'IF({standing.has_intervals},"","the intervals, ")&IF({standing.is_advised},"","the advice and ")'
    again = f"on {settings}, and press Run all."
    steps = (
        (is_guessed, f"change or confirm the ages for mean F {again}"),
        (f'IFERROR(LEFT({status},6)="Failed",FALSE)', f"see {advice}, which says why the advice failed."),
        (f"NOT({is_all_run})", f'press Run all, for "&{lacking}&"more checks.'),
        (f"NOT({standing.is_advised})", f"press {names.scenarios.result.button}, for advice that is up to date."),
        (f"NOT({standing.has_intervals})", f"press {standing.intervals.button}, for the intervals."),
        (standing.is_provisional, f"choose Blim from the chart on {points}. Enter it or the type of stock {again}"),
        (f"NOT({standing.has_catch})", f"enter the stock's own reference points or harvest rule {again}"),
        (has_failed(standing), "read Checks before you pass this on, since a check has failed."),
        (
            f"NOT({is_done(names.long.project)})",
            f"compare the scenarios on {advice}. To look ahead, press Project.",
        ),
    )
    last = "print this sheet for the manager. When the next year's data come, press Add a year."
    return standing.cells.single(
        "".join(f'IF({test},"{step}",' for test, step in steps) + f'"{last}"' + ")" * len(steps)
    )
