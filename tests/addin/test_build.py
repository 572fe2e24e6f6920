"""The built file, read with other software."""

import io
import re
import zipfile
from xml.etree import ElementTree

import olefile
import pytest
import pyvbaanalysis
from oletools.olevba import VBA_Parser, decompress_stream

from tests.support import vba
from xlfish import actions
from xlfish.addin import build, ribbon, runtime
from xlfish.report import XlfishError
from xlfish_udfs.registry import FUNCTIONS, WHY

RESERVED = """and as boolean byref byte byval call case const currency date dim do double each else empty end enum
error event exit false for function get global goto if imp in input integer is len let like long loop me mod new
next not nothing null on open option optional or print private public put redim rem resume return scale seek select
set single static stop string sub then time to true type until variant wend while with write xor"""


def faults(path, is_mac):
    constants = {
        "Mac": int(is_mac),
        "Win64": int(not is_mac),
        "Win32": int(not is_mac),
        "MAC_OFFICE_VERSION": 16 * is_mac,
    }
    found = pyvbaanalysis.analyze_workbook(
        path, conditional_compilation=pyvbaanalysis.ConditionalCompilationEnvironment(constants)
    )
    return [
        f"{module}: {one.message}"
        for module, diagnostics in found.items()
        for one in diagnostics
        if one.severity.value == "error" or (one.severity.value == "warning" and module != "xlwings")
    ]


@pytest.mark.slow
@pytest.mark.parametrize("is_mac", [False, True])
def test_static_analysis_finds_nothing(tmp_path, is_mac):
    (path := tmp_path / "xlfish.xlam").write_bytes(vba.addin(is_mac))
    assert not faults(path, is_mac)


@pytest.mark.slow
def test_static_analysis_finds_a_planted_bug(tmp_path, monkeypatch):
    real = build.modules
    monkeypatch.setattr(
        build,
        "modules",
        lambda target: {n: s.replace("= PickFiles()", "= PikFiles()") for n, s in real(target).items()},
    )
    (path := tmp_path / "xlfish.xlam").write_bytes(build.build(build.Target("python")))
    assert "PikFiles" in " ".join(faults(path, False))


def test_olevba_extracts_what_vba_can_compile():
    found = {name: code for _, _, name, code in VBA_Parser("xlfish.xlam", vba.addin(False)).extract_macros()}
    assert {
        "XlfishRibbon.bas",
        "XlfishCells.bas",
        "XlfishFunctions.bas",
        "XlfishSettings.bas",
        "xlwings.bas",
    } < found.keys()
    for code in found.values():
        assert code.isascii()
        assert "#If Not" not in code  # a true constant of the compiler may be 1, and Not 1 is true as well
        assert "\n" not in code.replace("\r\n", "")
        assert max(map(len, code.splitlines())) < 1023
        assert not re.search(r"(?:.* _\r\n){25}", code)  # VBA's limit on continued lines
    assert len(found["XlfishFunctions.bas"].partition("Sub XlfishDescribe")[2]) < 30_000  # a procedure may be 64 KB


def test_the_ribbon_has_every_action_and_method_with_icons_tips_and_keys():
    with zipfile.ZipFile(io.BytesIO(vba.addin(False))) as archive:
        (tab,) = ElementTree.fromstring(archive.read(build.RIBBON_PART)).findall(".//{*}tab")
    tags = {button.get("tag") for button in tab.findall(".//{*}button")}
    assert tags >= {*actions.ACTIONS, *(f"new_{name}" for name in actions.METHODS), "import_stam", "help", "selftest"}
    identifiers = [element.get("id") for element in tab.iter()]
    assert len(set(identifiers)) == len(identifiers)
    for controls in [tab.findall("{*}group/*"), *tab.findall(".//{*}menu")]:
        assert all(
            one.get(part) for one in controls for part in ("label", "imageMso", "screentip", "supertip", "keytip")
        )
        keys = [one.get("keytip") for one in controls]
        assert [other for key in keys for other in keys if other.startswith(key)] == keys
    assert not any(button.get("size") for button in tab.findall(".//{*}menu/*"))  # which would hide the whole tab


def test_the_main_path_is_first_and_large_and_the_other_actions_are_in_menus():
    main, *others = ElementTree.fromstring(ribbon.ribbon_xml()).findall(".//{*}group")
    assert [(one.get("label"), one.get("size")) for one in main] == [
        (label, "large") for label in ("Import", "Fit", "Do Boot", "Run all", "Add a year")
    ]
    assert not [
        one for group in others for one in group if one.get("size") == "large" or one.get("tag") in actions.ACTIONS
    ]


def test_no_icon_is_one_that_a_mac_is_known_to_lack():
    lacking = {"AcceptInvitation", "FormulaEvaluate", "Help", "ReviewNextChange", "TableInsert", "ViewSideBySide"}
    assert not lacking & {control.icon for control in ribbon.controls()}


def test_a_new_action_is_one_row_even_in_a_new_menu(monkeypatch):
    later = actions.ACTIONS["design"]._replace(name="later", menu="Do & dare")
    monkeypatch.setitem(actions.ACTIONS, "later", later)
    (menu,) = ElementTree.fromstring(ribbon.ribbon_xml()).findall(".//{*}menu[@label='Do & dare']")
    assert [menu.get("id"), menu.get("keytip"), menu[0].get("tag")] == ["xlfish_menu_DoDare", "O", "later"]
    settings = build.modules(build.Target("python"))["XlfishSettings"]
    assert re.findall(r'Case "later"\s+(.*)', settings) == ['XlfishNeeds = "workbook"', 'XlfishMethods = "market"']


def test_the_ribbons_relationship_is_the_one_for_its_namespace():
    with zipfile.ZipFile(io.BytesIO(vba.addin(False))) as archive:
        (link,) = ElementTree.fromstring(archive.read("_rels/.rels")).findall(f"*[@Target='{build.RIBBON_PART}']")
        root = ElementTree.fromstring(archive.read(build.RIBBON_PART))
    assert link.get("Type") == "http://schemas.microsoft.com/office/2006/relationships/ui/extensibility"
    assert root.tag == "{http://schemas.microsoft.com/office/2006/01/customui}customUI"


def test_the_project_has_our_name_and_nothing_to_spare():
    with zipfile.ZipFile(io.BytesIO(vba.addin(False))) as archive:
        streams = olefile.OleFileIO(archive.read("xl/vbaProject.bin"))
    directory = bytes(decompress_stream(bytearray(streams.openstream("VBA/dir").read())))
    text = streams.openstream("PROJECT").read().decode("ascii")
    assert b"\x04\0\x06\0\0\0xlfish" in directory
    assert '\r\nName="xlfish"\r\n' in text
    assert (b"Office" in directory, b"MSForms" in directory, b"MyAddin" in directory) == (True, False, False)
    assert directory.endswith(b"\x2b\0\0\0\0\0\x10\0\0\0\0\0")  # the ends of the last module and of the stream
    assert all(text.partition("[Workspace]\r\n")[2].splitlines())


@pytest.mark.parametrize("function", [*FUNCTIONS.values(), WHY], ids=lambda function: function.name)
def test_names_and_help_are_what_excel_accepts(function):
    for text in (function.about, *(argument.about for argument in function.arguments)):
        assert 0 < len(text) <= 255
        assert text.isascii()
    assert not {argument.name for argument in function.arguments} & set(RESERVED.split())


def test_a_changed_xlwings_fails_loudly():
    source = build.xlwings_file("xlwings_custom_addin.bas").read_text()
    assert "XlfishMayStart" in runtime.patched(source)
    with pytest.raises(XlfishError, match="not the version"):
        runtime.patched(source.replace("ActiveWorkbook.Name", "ActiveWorkbook.Name & ActiveWorkbook.Name"))


def test_any_text_can_be_baked_in(tmp_path):
    excel, text = vba.Excel(tmp_path), 'C:\\"Þór"\\' + "魚" * 40 + "\\🐟"
    excel.vba.add_module(f"Function Baked()\nBaked = {build.literal(text)}\nEnd Function", name="Test")
    assert excel.vba.run("Baked").encode("utf-16", "surrogatepass").decode("utf-16") == text
