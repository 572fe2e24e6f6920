"""Writes what is generated from the code: `python -m tests.support.generate`. A test keeps it in step."""

import re

from tests.support.stocks import ROOT
from xlfish import actions, commands
from xlfish.book.layout import Table, Value
from xlfish.cells import as_text
from xlfish.kit.building.account import ON_SHOW
from xlfish.kit.record import RUNS
from xlfish.report import Report
from xlfish_udfs.registry import FUNCTIONS, WHY

MARK = "<!-- The rest is generated from the code by `python -m tests.support.generate`. -->\n"


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |\n" for line in lines)


def holds(name):
    if isinstance(name, Table):
        return ", ".join([*name.headings, *["a column an age"] * bool(name.by_age)])
    if not isinstance(name, Value):
        return f"{name.field.kind}, a row each"
    if name.role != "input":
        return "one cell"
    default = ",".join(map(as_text, name.default)).strip(",")
    return f"{'two cells: ' * (len(name.default) == 2)}{name.kind}{f'; default {default}' if default else ''}"


def ranges():
    groups = {method.title: method.names for method in actions.METHODS.values()} | {"Every workbook": [RUNS]}
    groups["An imported workbook"] = ON_SHOW
    return "".join(
        f"\n## {title}\n\n"
        + table(
            ["Name", "Role", "Holds", "Meaning"],
            [[f"`{n.name}`", n.role, holds(n), n.about] for n in names if n.role != "internal"],
        )
        for title, names in groups.items()
    )


def functions():
    def entry(function):
        signature = ", ".join(f"[{one.name}]" if one.optional else one.name for one in function.arguments)
        arguments = table(["Argument", "Meaning"], [[one.name, one.about] for one in function.arguments])
        return f"\n## {function.name}\n\n`={function.name}({signature})`\n\n{function.about}\n\n{arguments}"

    return "".join(map(entry, [*FUNCTIONS.values(), WHY]))


def action_list():
    methods = [[f"`{method.name}`", method.about, f"`{method.main}`"] for method in actions.WORKBOOKS.values()]
    rows = [
        [f"`{one.name}`", " > ".join(filter(None, [one.menu, one.label])), ", ".join(one.functions) or "any", one.about]
        for one in actions.ACTIONS.values()
    ]
    return (
        f"\n## Methods\n\n{table(['METHOD', 'What it is for', 'Main action'], methods)}"
        f"\n## Actions\n\n{table(['ACTION', 'Button', 'For', 'What it does'], rows)}"
    )


def pages():
    """Each page's path, and what it should hold."""
    generated = {"ranges.md": ranges(), "functions.md": functions(), "commands.md": action_list()}
    paths = {ROOT / "docs" / name: text for name, text in generated.items()}
    return {path: re.split(re.escape(MARK), path.read_text("utf-8"))[0] + MARK + text for path, text in paths.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, "utf-8")
    commands.demo(ROOT / "workbooks", Report(), force=True)
