"""Every function from Excel's side: through its VBA wrapper and xlwings' server, and in a headless run."""

import io

import pytest
import xlsxwriter
from numpy.testing import assert_allclose
from pyopenvba.interpreter._values import MISSING, VBAErrorValue

from tests.support import vba
from tests.support.udf_server import udf_server
from tests.support.workbooks import Opened, rewritten, stored
from tests.udfs.cases import CASES
from xlfish.book.file import FileBook
from xlfish.cells import ERROR_CODES, Area, CellError
from xlfish.commands import worksheet_functions
from xlfish_udfs.registry import FUNCTIONS, Function

NUMBERS = {code: number for number, code in ERROR_CODES.items()}
STAM_TABLES = [
    "catch",
    "survey",
    "catch_weight",
    "stock_weight",
    "maturity",
    "m",
    "age_weighting",
    "landings",
    "surveys",
]
WHOLE_RUNS = {
    "XF_STAM_FIT",
    "XF_STAM_BOOTSTRAP",
    "XF_STATESPACE_FIT",
    "XF_STATESPACE_RETRO",
    "XF_ICES_POINTS",
    "XF_MODEL8",
    "XF_MODEL5",
    "XF_PREDICT_WEIGHTS",
    "XF_FORECAST",
    "XF_MODEL_AVERAGE",
}
STAM_SETTINGS = [["stam_survey_ages", 1, 9], ["power_ages", 1, 7], ["fbar_ages", 5, 10], ["Biomass age", 4, None]]


@pytest.fixture(scope="module")
def server():
    with udf_server() as running:
        yield running


@pytest.fixture
def excel(tmp_path, server):
    excel = vba.Excel(tmp_path, call_udf=server.call_udf)
    excel.open("book.xlsx")
    excel.vba.add_module("Function CellsAt(address)\nSet CellsAt = Range(address)\nEnd Function", name="Test")
    excel.vba.sheet(1).set_value("Z400", 1)  # the interpreter, unlike Excel, cuts a range off at the last used cell
    excel.caller = excel.vba.interpreter.run("CellsAt", ["A1"])
    return excel


def laid_out(arguments):
    """Each argument that is a range gets a block of its own: yields it and its area, or None."""
    row = 100
    for argument in arguments:
        is_range = isinstance(argument, list)
        yield argument, Area("Sheet1", row, 1, len(argument), len(argument[0])) if is_range else None
        row += len(argument) if is_range else 0


def call(excel, name, arguments):
    passed = []
    for argument, area in laid_out(arguments):
        for down, row in enumerate(argument if area else ()):
            for right, value in enumerate(row):
                if value is not None:
                    value = VBAErrorValue(NUMBERS[value]) if value in NUMBERS else value
                    excel.vba.sheet(1).set_value(area.part(down, right).a1(), value)
        literal = MISSING if argument is None else argument if isinstance(argument, str | list) else float(argument)
        passed.append(excel.vba.interpreter.run("CellsAt", [area.a1()]) if area else literal)
    required = sum(not argument.optional for argument in FUNCTIONS[name].arguments)
    passed = [
        excel.vba.interpreter.run("CellsAt", ["Z1"]) if one is MISSING and at < required else one
        for at, one in enumerate(passed)
    ]
    result = vba.to_python(excel.vba.interpreter.run(name, passed))
    rows = result if isinstance(result, tuple) else (result,)
    rows = rows if isinstance(rows[0], tuple) else (rows,)
    return [
        [ERROR_CODES[cell & 0xFFFF] if isinstance(cell, int) and cell < -1e9 else cell for cell in row] for row in rows
    ]


def assert_same(found, expected):
    assert [len(row) for row in found] == [len(row) for row in expected], found
    for ours, theirs in zip(found, expected, strict=True):
        for cell, wanted in zip(ours, theirs, strict=True):
            if isinstance(wanted, str) or wanted is None:
                assert (str(cell or "")) == (wanted or "")
            else:
                assert cell == pytest.approx(wanted, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("letter", ["x", "þ", "🐟"])
def test_no_text_in_an_array_is_too_long_for_excel(letter):
    finding = f"The data cannot determine {letter * 250}. Add data."
    (cut, whole), *_ = Function("XF_TEST", "", (), lambda: [[finding, "y" * 255]]).cells()
    assert 250 < len(cut.encode("utf-16-le")) / 2 <= 255
    assert (cut[:25], cut.count("…"), cut[-9:], whole) == ("The data cannot determine", 1, "Add data.", "y" * 255)


def test_every_function_has_a_case():
    assert {name for name, *_ in CASES} | WHOLE_RUNS == FUNCTIONS.keys()


@pytest.mark.parametrize(("name", "arguments", "expected"), CASES)
def test_through_the_wrapper(excel, name, arguments, expected):
    assert_same(call(excel, name, arguments), expected)


@pytest.mark.parametrize(("name", "arguments", "expected"), CASES)
def test_in_a_headless_run(name, arguments, expected):
    output, written = io.BytesIO(), []
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet()
        for at, (argument, area) in enumerate(laid_out(arguments)):
            for row, cells in enumerate(argument if area else (), (area or Area("", 1, 1)).row - 1):
                for column, cell in enumerate(cells):
                    sheet.write(
                        row, column, "=1/0" if cell == "#DIV/0!" else cell, *([None, cell] if cell == "#DIV/0!" else [])
                    )
            blank = "" if FUNCTIONS[name].arguments[at].optional else "Z1"
            written.append(
                area.a1()
                if area
                else blank
                if argument is None
                else f'"{argument}"'
                if isinstance(argument, str)
                else repr(argument)
            )
        area = Area("Sheet1", 1, 1, len(expected), len(expected[0]))
        sheet.write_dynamic_array_formula(area.a1(), f"=[1]!{name}({','.join(written)})", None, 99)
    assert_same(FileBook(output.getvalue(), functions=worksheet_functions).read(area), expected)


def test_the_reason_for_an_error_can_be_looked_up(excel):
    def why():
        return excel.vba.interpreter.run("XF_WHY", [excel.caller])

    assert why() == "No error."
    excel.vba.sheet(1).set_value("A1", VBAErrorValue(2036))
    assert why().startswith("No reason is known")
    call(excel, "XF_SELECTIVITY", [4, 6, 4])
    assert why() == "a95 must be above a50."
    call(excel, "XF_CATCH", [[[1], ["many"]], 1, 1])
    assert why() == 'numbers, row 2, column 1: This must be a number, 0 or more, but found the text "many".'


def test_on_a_mac_and_with_no_python_the_result_is_an_error(tmp_path):
    def unreachable(*_):
        raise vba.error(1000)

    for is_mac, number in ((True, 2042), (False, 2015)):
        excel = vba.Excel(tmp_path, is_mac, unreachable)
        excel.open("book.xlsx")
        assert excel.vba.interpreter.run("XF_SURVIVORSHIP", [0.1, 0.2]) == VBAErrorValue(number)


def test_insert_function_gets_help_for_every_argument_and_nothing_is_volatile(excel, server, tmp_path):
    excel.vba.run("XlfishDescribe")
    assert excel.described.keys() == {*FUNCTIONS, "XF_WHY"}
    for name, function in FUNCTIONS.items():
        assert excel.described[name] == ("xlfish", function.about, [argument.about for argument in function.arguments])
        assert not server.functions[name].__xlfunc__["volatile"]
    assert "Volatile" not in "".join(vba.modules(tmp_path).values())


def test_a_whole_fit_and_bootstrap_give_what_the_workbook_does(excel, fitted):
    book = stored(fitted)
    arguments = [*(book.rows(f"stam_{name}") for name in STAM_TABLES), STAM_SETTINGS]
    assert_same(call(excel, "XF_STAM_FIT", arguments), book.rows("stam_summary"))
    assert_same([row[:-1] for row in call(excel, "XF_STAM_BOOTSTRAP", [*arguments, 200])], book.rows("stam_intervals"))
    fit = FUNCTIONS["XF_STAM_FIT"]
    for output in ("numbers", "f"):
        assert_same(fit.cells(*arguments, output), book.rows(f"stam_{output}"))
    assert_allclose([row[1] for row in fit.cells(*arguments, "parameters")[1:]], book.column("stam_parameters"), 1e-9)
    assert fit.cells(*arguments, "verdict")[1:6] == book.rows("stam_verdict")[1:]
    arguments[2][5][7] = None
    assert fit.evaluate(*arguments) == ([[CellError("#VALUE!")]], "catch_weight: There is no value for 1989 at age 7.")
    arguments[2][5][7], arguments[-1] = 4.0, [["power_age", 1, 7]]
    assert "Did you mean power_ages?" in fit.evaluate(*arguments)[1]


def test_the_weights_functions_give_what_the_workbook_does(excel, made_once):
    book = stored(made_once("weights", run=("fit",)))
    tables, coefficients = [book.rows("weights_catch"), book.rows("weights_survey")], book.rows("weights_coefficients")
    assert_same(call(excel, "XF_MODEL8", tables)[1:4], [row[1:] for row in coefficients[1:4]])
    model5 = call(excel, "XF_MODEL5", [*tables, 4, 9])
    assert_same(model5[1:4], [row[1:] for row in coefficients[4:]])
    assert_same(
        [row[:2] for row in model5[7:]], [row for row in book.rows("weights_year_effects")[1:] if row[1] is not None]
    )
    pairs = list(zip(book.rows("weights_current"), book.rows("weights_intervals"), strict=True))
    assert_same(
        call(excel, "XF_PREDICT_WEIGHTS", tables), [[now[0], now[2], *limits[1:3], now[4]] for now, limits in pairs]
    )
    by_model5 = call(excel, "XF_PREDICT_WEIGHTS", [*tables, None, None, 5])
    assert_allclose([row[1] for row in by_model5[1:]], book.table("weights_intervals").model5)


def test_the_forecast_functions_give_what_the_workbook_does(excel, made_once):
    book = stored(made_once("forecast", run=("fit",)))
    data, terms = book.rows("forecast_data"), [row[1:] for row in book.rows("forecast_models")]
    single = book.table("forecast_results").iloc[1]
    assert_same(
        call(excel, "XF_FORECAST", [data, "harvest", single.terms])[1:],
        [[2022, *single[["fit", "median", "lower", "upper"]]]],
    )
    averages = book.table("forecast_averages")[["method", "fit", "median", "lower", "upper"]].to_numpy().tolist()
    assert_same([row[:5] for row in call(excel, "XF_MODEL_AVERAGE", [data, "Harvest", terms])[1:]], averages)
    assert "Did you mean CPUE?" in FUNCTIONS["XF_MODEL_AVERAGE"].evaluate(data, "Harvest", [["CPUE"], ["CPEU"]])[1]


@pytest.mark.slow
def test_a_users_cells_follow_a_run(xlfish, example):
    with Opened(example) as book:
        mine = book.book.create_sheet("Mine")
        mine["A1"] = "=XF_SELECTIVITY(Model!K12,Model!$B$78,Model!$B$79)*2"
        mine["A2"] = "=_xludf.XF_SURVIVORSHIP(B2,0.2)"
        mine["A3"] = "=XF_SURVIVORSHIP(B3,0.2)"
        mine["B2"], mine["B3"] = "=Model!M18", "=Model!M19"
        mine["A4"] = "=XF_STAM_FIT(" + ",".join(f"stam_{name}" for name in STAM_TABLES) + ")"
        mine["A5"] = "=INDEX(XF_STAM_FIT(" + ",".join(f"stam_{name}" for name in STAM_TABLES) + ",E1:G4),19,3)"
        for row, cells in enumerate(STAM_SETTINGS, 1):
            for column, cell in enumerate(cells, 5):
                mine.cell(row, column, cell)

    def fill_down(xml):
        xml = xml.replace("<f>_xludf.", '<f t="shared" ref="A2:A3" si="0">_xludf.')
        return xml.replace("<f>XF_SURVIVORSHIP(B3,0.2)</f>", '<f t="shared" si="0"/>')

    example.write_bytes(rewritten(example.read_bytes(), fill_down))
    assert "warning" not in xlfish("run", example).err
    book = stored(example)
    found, model = [cell.value for cell in book.book["Mine"]["A"]], book.book["Model"]
    biomass = book.table("stam_summary").biomass.iloc[-1]
    assert_same([found], [[2 * model["K13"].value, model["M40"].value, model["M41"].value, "year", biomass]])
