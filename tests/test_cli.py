"""The commands, and the care that they take of files."""

import errno
import io
import os
import signal
import subprocess
import sys

import openpyxl
import pytest

from tests.support.workbooks import Opened, stored
from xlfish import actions, cli, commands
from xlfish.book import disk
from xlfish.report import XlfishError

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX's file modes, links or limits")


@pytest.mark.slow
def test_demo_builds_runs_and_never_overwrites(xlfish, tmp_path, monkeypatch):
    few = {"stam": actions.METHODS["stam"]._replace(demo=("fit",)), "tutorial": actions.TUTORIAL}
    monkeypatch.setattr(actions, "WORKBOOKS", few)  # test_published runs every example
    told = xlfish("demo", tmp_path / "new" / "folder").out
    assert "Converged" in told
    path = tmp_path / "new" / "folder" / "stam.xlsx"
    assert str(path) in told
    path.write_bytes(b"mine")
    assert "stam-2.xlsx" in xlfish("demo", path.parent).out
    assert path.read_bytes() == b"mine"


@pytest.mark.slow
def test_new_overwrites_only_when_asked(xlfish, refused, fitted):
    assert "already exists" in refused("new", "stam", fitted)
    xlfish("new", "stam", fitted, "--force")
    assert stored(fitted).value("stam_status").startswith("Not run")


def test_out_leaves_the_source_alone(xlfish, example, tmp_path):
    before = example.read_bytes()
    xlfish("run", example, "--set", "stam_m=0.3", "fit", "--out", tmp_path / "other.xlsx")
    assert example.read_bytes() == before
    assert stored(tmp_path / "other.xlsx").cell("stam_m", 1, 1).value == 0.3


def test_show_lists_names_and_prints_every_digit(xlfish, fitted):
    names = xlfish("show", fitted).table.set_index("name")
    assert names.cells["stam_parameters"] == "Model!B10:B79"
    assert names.about.notna().all()
    assert [float(line) for line in xlfish("show", fitted, "STAM_Parameters").out.split()] == stored(fitted).column(
        "stam_parameters"
    )


def test_show_saves_a_file_for_excel_and_leaves_standard_output_unmarked(xlfish, refused, small, tmp_path, monkeypatch):
    book, out = small("weights"), tmp_path / "for Excel.csv"
    with Opened(book) as opened:
        opened.cell("weights_source").value = "Þorskur"
    printed = xlfish("show", book, "weights_source")
    assert (printed.out, printed.err) == ("Þorskur\n", "")
    xlfish("show", book, "weights_source", "--out", out)
    assert out.read_bytes() == b"\xef\xbb\xbf" + "Þorskur\n".encode()
    assert "already exists" in refused("show", book, "weights_source", "--out", out)
    assert "must end in .csv" in refused("show", book, "weights_source", "--out", book)
    with out.open("w") as redirected:
        monkeypatch.setattr(sys, "stdout", redirected)
        assert "use --out" in xlfish("show", book, "weights_source").err
    assert out.read_text("utf-8") == "Þorskur\n"


@pytest.mark.parametrize(("number", "code"), [(errno.EPIPE, 0), (errno.EINVAL, 0), (errno.ENOSPC, 1)])
def test_a_closed_pipe_is_no_failure_on_either_system(example, tmp_path, monkeypatch, number, code):
    class Failing(io.TextIOWrapper):
        def write(self, text):
            raise OSError(number, os.strerror(number))

    with Failing((tmp_path / "pipe").open("wb")) as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert cli.main(["show", str(example)]) == code


def test_from_takes_a_pattern_whether_or_not_the_shell_expands_it(xlfish, refused, tmp_path, monkeypatch):
    (folder := tmp_path / "data [2026]").mkdir()
    for name in ("a.csv", "b.csv", "~$b.csv", "c.txt"):
        (folder / name).touch()
    book, wanted, given = tmp_path / "x.xlsx", [folder / "a.csv", folder / "b.csv"], []
    monkeypatch.setattr(commands, "new", lambda method, path, report, sources, *_: given.append(sources) or [])
    for sources in ([folder / "*.csv"], [folder / "?.csv"], wanted):
        xlfish("new", "stam", book, "--from", *sources)
    assert given == [wanted] * 3
    assert "No file matches" in refused("new", "stam", book, "--from", folder / "*.dat")
    with pytest.raises(SystemExit):
        xlfish("new", "stam", book, "--from", folder, "fit")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setting", "name", "expected"),
    [
        ("stam_fbar_ages=4-8", "stam_fbar_ages", [[4, 8]]),
        ("stam_fbar_ages=6", "stam_fbar_ages", [[6, 6]]),
        ("STAM_PLUS_GROUP=True", "stam_plus_group", [["yes"]]),
        ("stam_source==a, b", "stam_source", [["=a, b"]]),
        ("stam_rho=" + "0.5," * 13, "stam_rho", [[0.5]] * 13 + [[None]]),
        ("stam_m=" + "0.5," * 13 + "0.1", "stam_m", [[2002, *[0.5] * 13, 0.1]]),
    ],
)
def test_set(xlfish, example, setting, name, expected):
    xlfish("run", example, "--set", setting)
    assert stored(example).rows(name)[-len(expected) :] == expected


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["fitt"], "Did you mean fit?"),
        (["--set", "stam_sigmas=1"], "Did you mean stam_sigma?"),
        (["--set", "stam_summary=1"], "not an input"),
        (["--set", "stam_seed"], "NAME=VALUE"),
        (["--set", "stam_m=0,2"], "takes 1 or 14 or 252 value(s), but 2"),
        (["--set", "stam_m[1900]=1"], "no cell at [1900]"),
        (["--out", "nowhere/x.xlsx"], "no folder"),
        (["--out", "x.csv"], "must end in .xlsx"),
    ],
)
def test_mistaken_commands(refused, example, arguments, words):
    assert words in refused("run", example, *arguments)


def test_files_that_are_not_our_workbooks(refused, example, tmp_path):
    path, plain = tmp_path / "x.xlsx", io.BytesIO()
    openpyxl.Workbook().save(plain)
    assert "There is no file" in refused("run", path)
    office_file = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504)
    for data, words in (
        (b"", "not an .xlsx workbook"),
        (b"year,catch\n", "not an .xlsx workbook"),
        (example.read_bytes()[:20000], "damaged"),
        (office_file + "EncryptedPackage".encode("utf-16-le"), "is encrypted. In Excel, remove its password"),
        (office_file, "old .xls"),
        (plain.getvalue(), "not an xlfish workbook"),
    ):
        path.write_bytes(data)
        assert words in refused("run", path)
        assert words in refused("show", path, "stam_summary")


def test_a_read_only_file_can_still_be_run_to_another(xlfish, refused, example, tmp_path):
    example.chmod(0o444)
    assert "read-only" in refused("run", example)
    xlfish("run", example, "--out", tmp_path / "other.xlsx")


@pytest.mark.parametrize("marker", ["~$example.xlsx", ".~lock.example.xlsx#"])
def test_a_file_open_elsewhere(refused, example, marker):
    example.with_name(marker).touch()
    assert "is locked" in refused("run", example)


def test_a_file_that_another_program_holds(refused, example):
    fcntl = pytest.importorskip("fcntl")
    with example.open("rb") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert "is locked" in refused("run", example)


def test_a_file_changed_during_the_run_is_kept(example):
    original = example.read_bytes()
    example.write_bytes(b"newer")
    with pytest.raises(XlfishError, match="changed by another program"):
        disk.save(example, b"ours", replacing=original)
    assert [path.read_bytes() for path in example.parent.iterdir()] == [b"newer"]


@posix_only
def test_saving_keeps_permissions_and_links(xlfish, example, tmp_path):
    example.chmod(0o640)
    (link := tmp_path / "link.xlsx").symlink_to(example)
    xlfish("run", link)
    assert link.is_symlink()
    assert example.stat().st_mode & 0o777 == 0o640
    assert stored(example).value("stam_status").startswith("Done")


@pytest.mark.slow
@posix_only
@pytest.mark.parametrize("ending", ["killed", "disk full"])
def test_an_end_in_mid_write_loses_nothing(xlfish, example, ending):
    """The system's limit on file size stops the process when half of the file is written."""
    before = example.read_bytes()
    script = (
        "import resource, signal, sys; from xlfish.cli import main; "
        f"signal.signal(signal.SIGXFSZ, signal.{'SIG_DFL' if ending == 'killed' else 'SIG_IGN'}); "
        "resource.setrlimit(resource.RLIMIT_CORE, (0, 0)); "
        f"resource.setrlimit(resource.RLIMIT_FSIZE, ({len(before) // 2},) * 2); sys.exit(main())"
    )
    ended = subprocess.run([sys.executable, "-B", "-c", script, "run", example], capture_output=True, text=True)
    assert ended.returncode == (-signal.SIGXFSZ if ending == "killed" else 1)
    assert ending == "killed" or "It is unchanged" in ended.stderr
    assert example.read_bytes() == before
    xlfish("run", example)


def test_an_unforeseen_failure_is_one_line_and_its_traceback_is_logged(monkeypatch, capsys, private_home):
    monkeypatch.setattr(commands, "run", lambda *_: 1 / 0)
    assert cli.main(["run", "x.xlsx"]) == 1
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert "Traceback" in (private_home / "xlfish.log").read_text()


def test_progress_is_shown(xlfish, example):
    assert "Bootstrap: 0 of 1,000" in xlfish("run", example, "bootstrap").err


def test_a_run_imports_no_heavy_library_and_sets_numpy_up_first(example):
    script = (
        "import sys; from xlfish.cli import main; assert 'numpy' not in sys.modules; main(); "
        "print({'pandas', 'scipy', 'openpyxl', 'xlwings', 'xlsxwriter', 'numpy.ma'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, "run", os.fspath(example), "bootstrap"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout.endswith("set()\n")
