"""The command line. Results go to standard output; progress, notes and warnings to standard error."""

import argparse
import errno
import glob
import io
import os
import stat
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from xlfish import __version__, actions, commands
from xlfish.book import disk
from xlfish.catalogue import in_words
from xlfish.formats.text import to_csv
from xlfish.process import short_lived
from xlfish.report import Report, XlfishError


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="xlfish", description="Fisheries stock assessment inside Excel.")
    top.add_argument("--version", action="version", version=f"xlfish {__version__}")
    subcommands = top.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, about: str, more: str = "") -> argparse.ArgumentParser:
        layout = argparse.RawDescriptionHelpFormatter
        return subcommands.add_parser(name, help=about, description=about, epilog=more, formatter_class=layout)

    demo = command("demo", "Build the example workbooks and run them.")
    demo.add_argument(
        "folder", metavar="DIR", nargs="?", type=Path, default=Path("xlfish-demo"), help="default: xlfish-demo"
    )
    demo.add_argument("--force", action="store_true", help="replace earlier examples in DIR")

    methods = "methods:\n" + "\n".join(f"  {m.name:<11}{m.title}" for m in actions.WORKBOOKS.values())
    new = command("new", "Make a workbook from your files, or the example.", methods)
    new.add_argument("method", metavar="METHOD", help="one of the methods below")
    new.add_argument("book", metavar="BOOK.xlsx", type=Path, help="the workbook to make")
    new.add_argument(
        "--from",
        dest="sources",
        metavar="PATH",
        type=Path,
        action="append",
        default=[],
        help="a file, a folder, a pattern such as *.csv, or a place such as BOOK.xlsx#Sheet!A1:K30; may be repeated",
    )

    look = command("look", "List the tables in your files, and what each would be taken for.", methods)
    look.add_argument("method", metavar="METHOD", help="one of the methods below")
    look.add_argument("sources", metavar="PATH", type=Path, nargs="+", help="as for the --from of new")

    known = "actions:\n" + "\n".join(f"  {a.name:<14}{a.about}" for a in actions.ACTIONS.values())
    run = command("run", "Run actions on a workbook.", known)
    run.add_argument("book", metavar="BOOK.xlsx", type=Path, help="the workbook")
    run.add_argument("actions", metavar="ACTION", nargs="*", help="in order; default: the workbook's main action")
    run.add_argument(
        "--out", metavar="OTHER.xlsx", type=Path, help="save here, and leave BOOK.xlsx as it is; for export, the folder"
    )
    run.add_argument(
        "--from",
        dest="sources",
        metavar="PATH",
        type=Path,
        action="append",
        default=[],
        help="for add_year: files with the whole series or the new year alone, as for the --from of new",
    )
    run.add_argument("--cell", metavar="SHEET!A1", default="", help="the cell for explain")
    for setting in (new, look, run):
        setting.add_argument(
            "--set",
            dest="settings",
            metavar="NAME=VALUE",
            action="append",
            default=[],
            help="set an input first; may be repeated",
        )
    for both in (new, run):
        both.add_argument("--force", action="store_true", help="let a new workbook replace an existing file")

    show = command("show", "Print a named range as CSV, or list the names.")
    show.add_argument("book", metavar="BOOK.xlsx", type=Path, help="the workbook")
    show.add_argument("name", metavar="NAME", nargs="?", help="the named range")
    for both in (look, show):
        both.add_argument("--out", metavar="FILE.csv", type=Path, help="save it here, marked as UTF-8 for Excel")
        both.add_argument("--force", action="store_true", help="let that replace an existing file")

    install = command("install", "Install the Excel add-in for this user.")
    install.add_argument("--to", metavar="DIR", type=Path, help="only build xlfish.xlam, in this folder")
    command("uninstall", "Remove the Excel add-in.")
    command("doctor", "Check each link from Excel to Python, and say how to mend it.")
    return top


class ProgressLine:
    """One line that is redrawn on a terminal; in a log, a line at the start and at most one a tenth."""

    def __init__(self) -> None:
        self._shown_at, self._tenth = 0.0, -1

    def __call__(self, work: str, done: int, total: int) -> None:
        text, now, tenth = f"{work}: {done:,} of {total:,}", time.monotonic(), 10 * done // total
        if sys.stderr.isatty():
            print(f"\r{text}" if done < total else f"\r{' ' * len(text)}\r", end="", file=sys.stderr, flush=True)
        elif done == 0 or (tenth > self._tenth and now - self._shown_at > 0.1):
            print(text, file=sys.stderr, flush=True)
            self._shown_at, self._tenth = now, tenth


def _look_after_add_in(options: argparse.Namespace) -> list[str]:
    from xlfish.addin import doctor, install
    from xlfish.addin.system import System
    from xlfish.kit.running.finishing import verdict_lines

    system = System.here()
    if options.command == "install":
        return install.build_in(options.to, system) if options.to else install.install(system)
    if options.command == "uninstall":
        return install.uninstall(system)
    checks = doctor.examine(system)
    _output("".join(f"{line}\n" for line in verdict_lines(checks)))
    if failed := [check.name for check in checks if not check.passed]:
        raise XlfishError(f"To be mended, as said above: {', '.join(failed)}.")
    return ["All is in order. For the last link, press Self-test on the xlfish tab."]


def _table(options: argparse.Namespace, report: Report) -> str:
    """Standard output never has a byte-order mark, which scripts would take for part of the first heading."""
    if out := options.out:
        commands.check_target(out, options.force, ".csv")
    if options.command == "look":
        text = to_csv(commands.look(options.method, _all_matching(options.sources), report, options.settings))
    elif options.name:
        text = to_csv(commands.show(options.book, options.name, report))
    else:
        text = to_csv(commands.list_names(options.book))
    if out:
        disk.save(out, text.encode("utf-8-sig"))
        return f"Saved {out}.\n"
    if not text.isascii() and _output_is_a_file():
        report.note("Excel would misread some letters in this file. For one that it reads rightly, use --out FILE.csv.")
    return text


def _output_is_a_file() -> bool:
    try:
        return stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)
    except OSError:
        return False


def _output(text: str) -> None:
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # a closed pipe, as under `| head`; Windows gives the second
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _all_matching(paths: Sequence[Path]) -> list[Path]:
    return [file for path in paths for file in _matching(path)]


def _matching(path: Path) -> list[Path]:
    """Windows' shells leave * and ? to the program. Excel's markers beside open files are passed over."""
    if os.path.lexists(path) or not {"*", "?"} & set(str(path)):
        return [path]
    found = map(Path, sorted(glob.glob(str(path).replace("[", "[[]"))))  # noqa: PTH207 (Path.glob takes no drive)
    if files := [file for file in found if not file.name.startswith("~$")]:
        return files
    raise XlfishError(f"No file matches {path}.")


def _dispatch(options: argparse.Namespace, report: Report) -> str:
    if options.command in ("look", "show"):
        return _table(options, report)
    if options.command in ("install", "uninstall", "doctor"):
        lines = _look_after_add_in(options)
    elif options.command == "demo":
        lines = commands.demo(options.folder, report, options.force, ProgressLine())
    elif options.command == "new":
        sources = _all_matching(options.sources)
        lines = commands.new(
            options.method, options.book, report, sources, options.settings, options.force, ProgressLine()
        )
    else:
        lines = commands.run(
            options.book,
            options.actions,
            report,
            options.settings,
            options.out,
            options.force,
            ProgressLine(),
            options.cell,
            _all_matching(options.sources),
        )
    return "".join(f"{line}\n" for line in lines)


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    top = parser()
    options, rest = top.parse_known_args(arguments)
    if options.command == "run" and not any(word.startswith("-") for word in rest):
        files = [
            word for word in rest if options.sources and word.lower() not in actions.ACTIONS and os.path.lexists(word)
        ]
        options.sources += map(Path, files)
        options.actions += [
            word for word in rest if word not in files
        ]  # argparse loses the actions that follow an option
    elif options.command in ("new", "look") and options.sources and all(map(os.path.lexists, rest)):
        options.sources += map(Path, rest)  # from a pattern that the shell has expanded
    elif rest:
        top.error(f"unrecognized arguments: {' '.join(rest)}")
    if options.command is None:
        top.print_help()
        top.exit()
    return options


def _tell(report: Report, levels: Sequence[str]) -> None:
    for message in report.messages:
        if message.level in levels:
            print(f"{message.level}: {in_words(str(message), with_names=True)}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    options, report = _parse(arguments), Report()
    try:
        with short_lived():
            output = _dispatch(options, report)
        _tell(report, ("note", "warning"))
        _output(output)
    except BrokenPipeError:  # of standard error
        return 1
    except KeyboardInterrupt:
        print("\nxlfish: stopped.", file=sys.stderr)
        return 130
    except XlfishError as error:
        _tell(report, ("warning",))
        print(f"xlfish: {in_words(str(error), with_names=True)}", file=sys.stderr)
        return 1
    except Exception as error:
        from xlfish.log import unexpected

        print(f"xlfish: {unexpected(error)}", file=sys.stderr)
        return 1
    return 0
