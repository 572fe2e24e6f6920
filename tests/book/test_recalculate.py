"""Stored results are right or absent, never stale or wrong."""

import io
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter

from tests.support.workbooks import rewritten
from xlfish.book.file import FileBook
from xlfish.book.xlsx.formulas import TRUSTED
from xlfish.cells import UNCALCULATED, Area, CellError

# A1:A5 and B1:B5 hold numbers, C1:C5 text, and D1 is empty.
EXAMPLES = """
ABS(-A1); AND(A1>0,B1>9); AVERAGE(A1:D5); AVERAGEIF(C1:C5,"a",A1:A5); AVERAGEIFS(A1:A5,C1:C5,"b",B1:B5,">3");
CHOOSE(2,A1,B1); CONCATENATE(C1,A1); CORREL(A1:A5,B1:B5); COUNT(A1:D5); COUNTA(A1:D5); COUNTIF(A1:A5,">2");
COUNTIFS(C1:C5,"a",A1:A5,"<5"); EXP(A1); IF(FALSE(),1,2); IF(TRUE(),D1,2); GEOMEAN(A1:A5); HLOOKUP(1.5,A1:B5,3,FALSE);
IFERROR(1/D1,7); INDEX(A1:B5,4,2); INT(-A1); INTERCEPT(B1:B5,A1:A5); ISBLANK(D1); ISERROR(NA()); ISNUMBER(C1);
ISTEXT(C1); LARGE(B1:B5,2); LEFT("cod",2); LEN(C1); LN(A2); LOG(A2,3); LOG10(A2); LOWER("COD"); MATCH(3,A1:A5,1);
MATCH("B",C1:C5,0); MAX(A1:D5); MEDIAN(A1:B5); MID("saithe",2,3); MIN(A1:D5); MOD(-7,3); N(C1); NOT(A1>1);
OR(D1="",A1<0); PERCENTILE(B1:B5,0.3); _xlfn.PERCENTILE.INC(B1:B5,0.9); PI(); POWER(A2,1.5); PRODUCT(A1:A5);
QUARTILE(B1:B5,1); FIXED(A1*1234567,-2); FIXED(-A1/7,2); HYPERLINK("#Sums!A1",C1); SUBSTITUTE("a_b_c","_"," ");
RIGHT("cod",2); ROUND(A2,0); ROUND(-A2,0); ROUNDDOWN(A2,0); ROUNDUP(A2,0); ROWS(A1:B5); SIGN(-A1); SLOPE(B1:B5,A1:A5);
SMALL(B1:B5,2); SQRT(A2); STDEV(B1:B5); _xlfn.STDEV.P(B1:B5); _xlfn.STDEV.S(B1:B5); SUM(A:A,2); SUMIF(C1:C5,"=a",B1:B5);
SUMIFS(B1:B5,C1:C5,"=~*",A1:A5,">0"); SUMPRODUCT(A1:A5,B1:B5); SUMPRODUCT((C1:C5="a")*A1:A5^2); SUMSQ(A1:D5);
SUMPRODUCT(--(A1:C4&""<>A2:C5&"")); TRIM("  a  b "); UPPER(C1); VAR(B1:B5); _xlfn.VAR.S(B1:B5); VLOOKUP(3,A1:C5,3);
ADDRESS(10,28,4); FIND(",","a,b,"); ISERROR(FIND("B","ab")); COUNT(INDEX(A1:C5,0,2)); COUNTA(INDEX(A1:D5,1,0));
TINV(0.05,159); SUMPRODUCT(A1:A5*(B1:B5+(A1:A5-D1)^2)^0.5); -A1^2; 2^3^2; A1%; "3"*A1; C1&D1; A1=1.5
"""


def workbook(formulas, extra=lambda book, sheet: None):
    """Formulas go down column F, each with a stored result of 99."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet("Sums")
        for row, cells in enumerate(zip([1.5, 2.5, 3.5, 4.5, 5.5], [2, 7, 4, 9, 3], "abab*", strict=True)):
            sheet.write_row(row, 0, cells)
        for row, formula in enumerate(formulas):
            sheet.write_formula(row, 5, formula, None, 99)
        extra(book, sheet)
    return output.getvalue()


def after_changing_a1(formulas, extra=lambda book, sheet: None):
    book = FileBook(workbook(formulas, extra))
    book.write(Area("Sums", 1, 1), [[10.0]])
    results = [row[0] for row in book.read(Area("Sums", 1, 6, len(formulas)))]
    sheet = openpyxl.load_workbook(io.BytesIO(book.to_bytes()), data_only=True)["Sums"]
    saved = [sheet.cell(row, 6).value for row in range(1, len(formulas) + 1)]
    assert saved == [None if r == UNCALCULATED else r.code if isinstance(r, CellError) else r for r in results]
    return results


def test_every_trusted_function_agrees_with_libreoffice(office, tmp_path):
    formulas = [text.strip() for text in EXAMPLES.split(";")]
    assert set(re.findall(r"([A-Z][A-Z.\d]*)\(", EXAMPLES)) == TRUSTED
    (path := tmp_path / "functions.xlsx").write_bytes(workbook(formulas))
    area = Area("Sums", 1, 6, len(formulas))
    with office.open(path) as document:
        document.calculate()
        expected = document.get(area.sheet, area.a1())
    for formula, (ours,), (theirs,) in zip(formulas, FileBook.open(path).read(area), expected, strict=True):
        close = theirs if isinstance(theirs, str) else pytest.approx(theirs, rel=1e-12)
        assert (float(ours) if isinstance(ours, bool) else ours) == close, formula


@pytest.mark.parametrize(
    "formula",
    ["MYMACRO({0}1)", "IFERROR(MYMACRO({0}1),5)", "SUMPRODUCT(LN({0}1:{0}5))", "SUMPRODUCT({0}1:{0}5*ROW({0}1:{0}5))",
     "[1]Prices!A1*{0}1", "BESSELJ(SUM({0}:{0}),1)", "scaled_{0}", "SUM(Sums:Sums!A9)+{0}1"],
)  # fmt: skip
def test_a_doubtful_formula_keeps_its_result_only_while_that_is_current(formula):
    def names(book, sheet):
        for column in "AB":
            book.define_name(f"scaled_{column}", f"=2*Sums!${column}$1")

    results = after_changing_a1([formula.format("A"), "IFERROR(F1,0)+1", formula.format("B"), "F3+1", "A1*2"], names)
    untouched = [UNCALCULATED] * 2 if "Sums:Sums" in formula else [99, 100]  # a span of sheets may read anything
    assert results == [UNCALCULATED, UNCALCULATED, *untouched, 20]


def test_a_change_reaches_a_doubtful_formula_through_other_formulas_and_sheets():
    def other_sheet(book, sheet):
        book.add_worksheet("it's (B2) here").write_formula("A1", "=Sums!F2", None, 99)

    formulas = ["MYMACRO('it''s (B2) here'!A1)", "A1+1", 'INDIRECT("A"&1)', "'it''s (B2) here'!A1*2"]
    assert after_changing_a1(formulas, other_sheet) == [UNCALCULATED, 11, UNCALCULATED, 22]


def test_a_sheet_of_plain_values_is_seen_by_name_or_directly():
    def other_sheets(book, sheet):
        book.add_worksheet("Plain (B2)").write("A1", 3)
        book.add_worksheet("Named").write("A1", 4)
        book.define_name("four", "=Named!$A$1")

    assert after_changing_a1(["A1*'Plain (B2)'!A1", "A1*four"], other_sheets) == [30, 40]


def test_an_excel_table_is_known_by_its_cells():
    def table(book, sheet):
        sheet.add_table("H1:H3", {"name": "Prices", "columns": [{"header": "each"}], "data": [[1], [2]]})

    assert after_changing_a1(["SUM(Prices[each])", "SUM(Prices[each])*A1"], table) == [99, UNCALCULATED]


def test_circles_and_formulas_that_would_spill_get_no_result():
    assert after_changing_a1(["F2+A1", "F1", "A1*2", "A1:A2*2"]) == [UNCALCULATED, UNCALCULATED, 20, UNCALCULATED]


def test_array_formulas():
    def arrays(book, sheet):
        sheet.write_dynamic_array_formula("H1:H2", "=A1:A2*2")
        sheet.write_array_formula("I1:I2", "{=SQRT(A1:A2)}")

    assert after_changing_a1(["H1", "H2", "I2"], arrays) == [20, 5, UNCALCULATED]


def test_shared_formulas_as_excel_saves_them():
    def share(xml):
        for first, text, group in ((1, "A{}*2", 0), (3, "MYMACRO(A{})", 1)):
            master = text.format(1)
            xml = xml.replace(
                f"<f>{master}</f>", f'<f t="shared" ref="F{first}:F{first + 1}" si="{group}">{master}</f>'
            )
            xml = xml.replace(f"<f>{text.format(2)}</f>", f'<f t="shared" si="{group}"/>')
        return xml

    book = FileBook(rewritten(workbook(["A1*2", "A2*2", "MYMACRO(A1)", "MYMACRO(A2)"]), share))
    book.write(Area("Sums", 2, 1), [[10.0]])
    assert book.read(Area("Sums", 1, 6, 4)) == [[3], [20], [99], [UNCALCULATED]]


def test_no_stored_result_is_trusted_in_a_file_that_was_saved_before_it_was_calculated():
    def read(mark):
        output = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(output, "w") as target:
            for part in source.namelist():
                target.writestr(part, source.read(part).replace(b"<calcPr ", b"<calcPr " + mark))
        return FileBook(output.getvalue()).read(Area("Sums", 1, 6, 3))

    data = workbook(["A1*2", "MYMACRO(A1)", "A1/D1"])
    assert read(b'calcMode="manual" ') == [[3], [99], [99]]
    assert read(b'calcMode="manual" calcCompleted="0" ') == [[3], [UNCALCULATED], [UNCALCULATED]]
