"""The examples and the manual are those of today's code."""

import re
import zipfile
from importlib import import_module

import pytest

from tests.support import generate
from tests.support.stocks import ROOT
from tests.support.workbooks import Opened, stored
from xlfish import actions
from xlfish.addin import manual

AGAIN = "out of date: run python -m tests.support.generate"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def chart_references(path):
    with zipfile.ZipFile(path) as archive:
        charts = [name for name in archive.namelist() if name.startswith("xl/charts/chart")]
        return {name: re.findall(r"<(?:c:f|a:t)>(.*?)<", archive.read(name).decode()) for name in charts}


@pytest.mark.slow
@pytest.mark.parametrize("method", actions.WORKBOOKS.values(), ids=lambda method: method.name)
def test_the_example_is_what_demo_makes(made_once, method):
    paths = ROOT / "workbooks" / f"{method.name}.xlsx", made_once(method.name, run=method.demo)
    ours, fresh = (Opened(path).book for path in paths)
    assert ours.sheetnames == fresh.sheetnames, AGAIN
    old_names, new_names = ({name: one.attr_text for name, one in book.defined_names.items()} for book in (ours, fresh))
    assert old_names == new_names, AGAIN
    assert chart_references(paths[0]) == chart_references(paths[1]), AGAIN
    for sheet in (sheet for sheet in fresh if sheet.title != "Runs"):
        for old_row, new_row in zip(ours[sheet.title].values, sheet.values, strict=True):
            for old, new in zip(old_row, new_row, strict=True):
                # Another processor rounds differently, and optimisers then stop a little elsewhere.
                is_same = old == new or old == pytest.approx(new, rel=1e-3, abs=1e-6)
                assert is_same or re.fullmatch(r"\d{4}-\d\d-\d\d", str(new)), f"{sheet.title} is {AGAIN}"
    assert not stored(paths[0]).errors()
    assert not method.demo or stored(paths[0]).value(f"{method.name}_status").startswith("Done")
    assert not re.search("XF_", " ".join(str(cell) for sheet in ours for row in sheet.values for cell in row))


def test_the_reference_pages():
    for path, text in generate.pages().items():
        assert path.read_text("utf-8") == text, f"{path.name} is {AGAIN}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_names_in_the_manual_exist(page):
    text = page.read_text("utf-8")
    assert [link for link in re.findall(r"\]\((?!http)([^)#]+)", text) if not (page.parent / link).exists()] == []
    known = {name.name for method in actions.METHODS.values() for name in method.names}
    assert set(re.findall(rf"`((?:{'|'.join(actions.METHODS)})_\w+)[`=\[]", text)) <= known


def test_the_python_page_runs_and_lists_the_public_names():
    text = (ROOT / "docs" / "python.md").read_text("utf-8")
    for code in re.findall(r"```python\n(.*?)```", text, re.S):
        exec(code, {})
    for module in re.findall(r"^## `([\w.]+)`", text, re.M):
        assert [name for name in import_module(module).__all__ if f"`{name}" not in text] == []


def test_help_has_every_page_and_the_install_page_names_the_files():
    shown = manual.manual()
    assert [page.name for page in PAGES[1:] if f'<section id="{page.stem}">' not in shown] == []
    named = set(re.findall(r"Install on \w+\.\w+", shown.partition('<section id="install">')[2]))
    assert named == {path.name for path in ROOT.glob("Install on *")} != set()
