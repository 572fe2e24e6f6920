import gc
import hashlib
import os
import re
import shutil
import time
from pathlib import Path

import pytest
from hypothesis import settings

from tests.support.office import Office
from tests.support.stocks import folder
from tests.support.workbooks import EVERY_ACTION, FORMAT_1, Result
from xlfish import cli

gc.set_threshold(
    200_000, 20, 50
)  # workbooks are millions of small objects, and collecting often takes much of the time
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("quick")
LABELLED = re.compile(r'"[^"\n]+" \(([a-z]+_\w+(?:\[[^\]]*\])?)\)')


# Slow tests that CI has no time for. It runs their twins: the other system's, or another button's.
THOROUGH = re.compile(
    r"test_run_all_gives_what_it_does_on_a_file\[mac|test_upgrades_from_the_typed_commands"
    r"|test_every_button\[windows-(jitter|profile|runs_test|keep|reference|msy|project|advice|reweight|new_assessment)\]"
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if THOROUGH.match(item.name):
            item.add_marker("thorough")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """In CI a skip is a failure: the data and LibreOffice must be there."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def garbage_collected():
    """With the threshold above, the workbooks of hundreds of long tests would pile up until memory ran out."""
    start = time.process_time()
    yield
    if time.process_time() - start > 2:
        gc.unfreeze()
        gc.collect()


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    home = tmp_path_factory.mktemp("xlfish_home")
    monkeypatch.setenv("XLFISH_HOME", str(home))
    return home


@pytest.fixture(scope="session")
def office():
    running = Office()
    yield running
    running.stop()


@pytest.fixture
def xlfish(capsys):
    """Runs the command line, which must succeed. Its messages come with the ranges' names, less their labels."""

    def run(*arguments, code=0):
        capsys.readouterr()
        status, (out, err) = cli.main([str(argument) for argument in arguments]), capsys.readouterr()
        result = Result(status, out, LABELLED.sub(r"\1", err))
        assert result.code == code, result.err
        assert "went wrong inside" not in result.err
        return result

    return run


@pytest.fixture
def refused(xlfish):
    """Runs a command that must fail and leave its workbook as it was. Returns the message."""

    def run(*arguments):
        (path,) = [argument for argument in arguments[:3] if str(argument).endswith((".xlsx", ".xls"))]
        before = path.read_bytes() if path.is_file() else None
        result = xlfish(*arguments, code=1)
        assert not result.out
        assert (path.read_bytes() if path.is_file() else None) == before
        return result.err

    return run


@pytest.fixture(scope="session")
def made_once(tmp_path_factory):
    """Makes a workbook and runs it, once for all the processes of a test run. Do not change it: copy it.

    It is given the arguments of `new`, or else a workbook to rebuild.
    """
    root = tmp_path_factory.getbasetemp()
    root = root.parent if "PYTEST_XDIST_WORKER" in os.environ else root

    def make(*arguments, run=()):
        home = root / f"made-{hashlib.sha256(repr((arguments, run)).encode()).hexdigest()[:12]}"
        path, ended = home / "book.xlsx", home / "ended"
        try:
            home.mkdir()
        except FileExistsError:
            while not ended.exists():
                time.sleep(0.1)
        else:
            try:
                if run:
                    shutil.copy(make(*arguments), path)
                    command = ["run", path, *run]
                elif isinstance(arguments[0], Path):
                    command = ["run", arguments[0], "rebuild", "--out", path]
                else:
                    command = ["new", arguments[0], path, *arguments[1:]]
                assert cli.main([*map(str, command)]) == 0
                (home / "made").touch()
            finally:
                ended.touch()
        assert (home / "made").exists(), f"could not make {arguments}"
        return path

    return make


@pytest.fixture
def example(made_once, tmp_path):
    """The simulated STAM example, not yet run."""
    return shutil.copy(made_once("stam"), tmp_path / "example.xlsx")


@pytest.fixture
def fitted(made_once, tmp_path):
    """The same, fitted and bootstrapped."""
    path = made_once("stam", "--set", "stam_replicates=200", run=("fit", "bootstrap"))
    return shutil.copy(path, tmp_path / "fitted.xlsx")


@pytest.fixture
def cod(made_once, tmp_path):
    return shutil.copy(made_once("stam", "--from", folder("cod")), tmp_path / "cod.xlsx")


@pytest.fixture
def small(made_once, tmp_path):
    """Gives a copy of a small workbook of a method, in which every action has been run."""

    def copy(method):
        made = (method, "--from", FORMAT_1 / "stam.xlsx") if method == "statespace" else (FORMAT_1 / f"{method}.xlsx",)
        path = made_once(*made, run=EVERY_ACTION[method])
        return shutil.copy(path, tmp_path / f"{method}.xlsx")

    return copy
