"""Lessons 8 to 12: fitting the model, and what can be done with a fit."""

from xlfish.book.charts import Axis
from xlfish.cells import Area
from xlfish.kit.building.blocks import Block, Stack
from xlfish.methods.draws import MODULUS, MULTIPLIER
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.pages.model import Fleet
from xlfish.sheets.stam.pages.solver import TURNING_ON
from xlfish.sheets.tutorial.pages.equations import (
    AGES,
    SEEN_CATCH,
    SEEN_INDEX,
    THOUSANDS,
    WHOLE,
    baranov,
    squared_log,
    year_class,
)
from xlfish.sheets.tutorial.pages.lesson import Lesson

TONNES = Axis("Tonnes", WHOLE, 0)


def by_hand(lesson: Lesson) -> None:
    lesson.say(
        "To fit a model is to look for the unknowns that make SSR smallest. Here are two, with the catch "
        "and the survey "
        "of one year class; alpha is 0.01 and M is 0.2. The recruits move the line up and down, and F tilts it. Change "
        "one until SSR stops falling, then the other, and go round again. A real stock has a hundred unknowns.",
        "SSR_T = SSR_C + SSR_I",
    )
    recruits, f = lesson.knob("Recruits (thousands)", 16_000, 1000, 30_000), lesson.knob("F", 0.15, 0.01, 3)
    lesson.table("age", AGES)
    alive = year_class(lesson, recruits, f, "0.2")
    seen = lesson.column("catch", lambda row: str(SEEN_CATCH[row]), WHOLE)
    predicted = lesson.column("predicted", lambda row: baranov(lesson.cells(alive)(row), f, "0.2"), WHOLE)
    index = lesson.column("index", lambda row: str(SEEN_INDEX[row]), "0")
    expected = lesson.column("predicted", lambda row: f"0.01*{lesson.cells(alive)(row)}", "0.0")
    of_catch, of_index = squared_log(lesson, seen, predicted, "0.2"), squared_log(lesson, index, expected, "0.2")
    squares = lesson.column("SSR", lambda row: f"{of_catch(row)}+{of_index(row)}")
    lesson.result("SSR_T", f"SUM({lesson.page.ref(squares)})", "0.000")
    lesson.chart("The catch of one year class", "Age", THOUSANDS, {"Predicted": predicted}, {"Observed": seen})
    lesson.exercise(
        "Bring SSR_T under 1. What F does that take? Give two decimals.",
        f"LN(({SEEN_CATCH[0]}/{SEEN_CATCH[-1]})*({SEEN_INDEX[0]}/{SEEN_INDEX[-1]}))/10-0.2",
        0.03,
        "The catch falls faster with age than the line does at first, so F must rise.",
    )


def solver(lesson: Lesson) -> None:
    lesson.say(
        "From here on the lessons show the whole stock, live from the Model sheet, whose parameters start as poor "
        "guesses. Excel's Solver can improve them: go to Model, choose Data > Solver, and press Solve, for it is set "
        f"up. {TURNING_ON} With xlfish's add-in, press Learn > Step to see one iteration at a time, or Fit for all "
        "at once. Fit starts from a cohort analysis and knows the slopes exactly, where Solver has to feel for them. "
        "Both seek the same minimum.",
        "SSR_T = a_C SSR_C + a_I SSR_I + a_Y SSR_Y",
    )
    page, years = lesson.page, lesson.blocks.numbers.years
    lesson.row -= 1
    lesson.result("SSR_T now", layout.OBJECTIVE.name, "#,##0.000")
    lesson.row += 1
    lesson.table("year", years)
    model, truth = (page.builder.column(table, "biomass") for table in (layout.SUMMARY, layout.TRUTH))
    estimated, true = (
        lesson.column("model", lesson.cells(model), WHOLE),
        lesson.column("truth", lesson.cells(truth), WHOLE),
    )
    error = lesson.column(
        "error", lambda row: f"{lesson.cells(estimated)(row)}/{lesson.cells(true)(row)}-1", "+0%;-0%;0%"
    )
    lesson.chart("Biomass", "Year", TONNES, {"The model": estimated}, {"The truth": true})
    is_fitted = f"{layout.OBJECTIVE.name}<{len(years) * len(AGES) * 2}"
    lesson.exercise(
        f"Fit the model, either way. By how many per cent does it miss the true biomass of {years[-1]}? Leave "
        "out the sign.",
        f"IF({is_fitted},100*ABS({lesson.cells(error)(len(years) - 1)}),-99)",
        0.6,
        "Fit first, then read the last error.",
    )


def bootstrap(lesson: Lesson) -> None:
    lesson.say(
        "Other samples would have given other estimates. To see how different, make up data that might have been: take "
        "the model's predictions, and give each the residual of a year drawn at random. Fitting those data gives one "
        "replicate, and the spread of a thousand gives the intervals. Below is one replicate's data, cell by cell. Do "
        "Boot does just this under the paper convention; its default also widens the residuals a little.",
        "C new = C predicted × exp(residual of a drawn year)",
    )
    page, ref, (catch, survey) = lesson.page, lesson.page.ref, lesson.blocks.fleets
    seed, age = lesson.knob("Seed", 20020422, 1, MODULUS - 1, True), lesson.knob("Age on the chart", 3, 1, 6, True)
    years, ages = catch.observed.years, catch.observed.ages
    lesson.table("year", years)
    stack = Stack(page, lesson.row + 6, 1)
    stack.heading("1. Random numbers", f"Each is the one before, times {MULTIPLIER}, modulo {MODULUS}.", ages)
    draws = stack.reserve(years, ages)

    def drawn(year: int, age: int) -> str:
        before = (year - 1, age) if year > years[0] else (years[-1], age - 1)
        return f"MOD({MULTIPLIER}*{ref(draws.cell(*before)) if before[1] in ages else seed},{MODULUS})"

    def resampled(title: str, fleet: Fleet, source: Block, per_age: bool) -> Block:
        def formula(year: int, age: int) -> str:
            row = f"{ref(source.cell(year, age if per_age else 1))}-{years[0] - 1}"
            return f"{ref(fleet.predicted.cell(year, age))}*EXP(INDEX({ref(fleet.residuals.column(age), 'row')},{row}))"

        rule = "The prediction on Model, times exp of the drawn year's residual."
        return stack.block(title, rule, fleet.predicted.years, ages, formula, "[<1000]0.0;#,##0")

    stack.fill(draws, drawn, "0")
    rule = "The random number, as a share of the largest, picks a year."
    sources = stack.block(
        "2. The years drawn",
        rule,
        years,
        ages,
        lambda y, a: f"{years[0]}+INT({len(years)}*{ref(draws.cell(y, a))}/{MODULUS})",
        "0",
    )
    new = resampled("3. The new catch", catch, sources, True)
    stack.heading(
        "4. The survey's years",
        "A survey draws a whole year at once, for a stormy cruise affects every age.",
        ["Random", "Drawn"],
    )
    picks = stack.reserve(survey.observed.years, range(2))

    def picked(year: int, column: int) -> str:
        if column:
            return f"{years[0]}+INT({len(picks.years)}*{ref(picks.cell(year, 0))}/{MODULUS})"
        before = picks.cell(year - 1, 0) if year > years[0] else draws.cell(years[-1], ages[-1])
        return f"MOD({MULTIPLIER}*{ref(before)},{MODULUS})"

    stack.fill(picks, picked, "0")
    for name, block in (("catch", new), ("survey", resampled("5. The new survey", survey, picks, False))):
        page.builder.define(f"lesson_10_{name}", block.with_headings)

    def at_age(heading: str, block: Block) -> Area:
        return lesson.column(heading, lambda row: f"INDEX({ref(block.row(years[row]))},1,{age})", WHOLE)

    seen, predicted, made = at_age("observed", catch.observed), at_age("predicted", catch.predicted), at_age("new", new)
    lesson.row = stack.row
    lesson.chart(
        "The catch at one age", "Year", THOUSANDS, {"Predicted": predicted, "This replicate": made}, {"Observed": seen}
    )
    lesson.exercise(
        "A predicted catch of 2,000 draws a residual of −0.25. What is the new catch?",
        "2000*EXP(-0.25)",
        1,
        "In any empty cell, try =2000*EXP(-0.25).",
    )


def prediction(lesson: Lesson) -> None:
    lesson.say(
        "The fit ends with the fish alive now, and the same equations carry them forward for any F. More catch this "
        "year leaves fewer spawners next year, and advice is a choice between the two. The curves follow the Model "
        "sheet, so fit it first. Advice, among the workings, does this a year further on, as managers need it.",
        "catch = Σ C(a) × weight(a),   next SSB = Σ N(a) × exp(−Z(a)) × weight(a+1) × maturity(a+1)",
    )
    page, data, blocks, year = lesson.page, lesson.data, lesson.blocks, lesson.blocks.numbers.years[-1]
    m = lesson.knob("M in the year ahead", 0.2, 0.01, 1)
    f = lesson.table("F(y)", [step / 10 for step in range(11)])
    (selectivity,) = blocks.selectivity.values()

    def over_ages(row: int, is_catch: bool) -> str:
        terms = []
        for age in AGES:
            alive, fishing = (
                page.ref(blocks.numbers.cell(year, age), "both"),
                f"{page.ref(selectivity.cell(age), 'both')}*{f(row)}",
            )
            later = age if is_catch else min(age + 1, AGES[-1])
            tables = (data.biology.catch_weight,) if is_catch else (data.biology.stock_weight, data.biology.maturity)
            weight = "*".join(page.ref(table.cell(year, later), "both") for table in tables)
            terms.append(f"{baranov(alive, fishing, m) if is_catch else f'{alive}*EXP(-({fishing}+{m}))'}*{weight}")
        return "+".join(terms)

    caught = lesson.column("catch", lambda row: over_ages(row, True), WHOLE)
    spawners = lesson.column("next SSB", lambda row: over_ages(row, False), WHOLE)
    lesson.chart(
        "Catch now against spawners later", "F(y)", TONNES, {f"Catch in {year}": caught, f"SSB in {year + 1}": spawners}
    )
    ssb = lesson.cells(spawners)
    lesson.exercise(
        "How many tonnes of next year's SSB does it cost to raise F(y) from 0.3 to 0.6?",
        f"{ssb(3)}-{ssb(6)}",
        2,
        "Take one row of next SSB from the other.",
    )


def wrong_m(lesson: Lesson) -> None:
    lesson.say(
        "M is hardly ever measured: it is assumed. Here a year class of 10,000 thousand has a true M of 0.2, and is "
        "counted backwards from its exact catches with the M that you choose. Too high an M invents fish for nature "
        "to kill, so the stock looks large and lightly fished. The catches are matched exactly whatever you assume, "
        "so no residual warns you. Profile M shows the same for a whole stock, on Refits among the workings.",
        "N(a) = N(a+1) × exp(M) + C(a) × exp(M / 2)",
    )
    m = lesson.knob("The M that you assume", 0.35, 0.01, 0.6)
    lesson.table("age", AGES)
    true = year_class(lesson, "10000", "0.45", "0.2", "true N")
    alive = lesson.cells(true)
    caught = lesson.cells(lesson.column("catch", lambda row: f"{alive(row)}*EXP(-0.1)*(1-EXP(-0.45))", WHOLE))
    own, last = lesson.cells(lesson.next_column), len(AGES) - 1
    counted = lesson.column(
        "your N", lambda row: f"{own(row + 1)}*EXP({m})+{caught(row)}*EXP({m}/2)" if row < last else alive(row), WHOLE
    )
    lesson.column("your F", lambda row: f"LN({own(row)}/{own(row + 1)})-{m}" if row < last else "")
    lesson.chart(
        "One year class", "Age", THOUSANDS._replace(high=25_000), {"With your M": counted}, {"The truth": true}
    )
    recruits = "+".join(
        [*(f"{caught(row)}*EXP(0.4*{row + 0.5})" for row in range(last)), f"{alive(last)}*EXP(0.4*{last})"]
    )
    lesson.exercise(
        "If you assume an M of 0.4, by how many per cent do you overestimate the recruits?",
        f"({recruits})/100-100",
        1,
        "Set M, and compare the two N at age 1.",
    )
