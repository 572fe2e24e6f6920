"""One try at an import, and the account of it for the Import sheet."""

import os
import re
import zlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from xlfish.book import disk
from xlfish.kit.building.account import Account, Row, messages_of
from xlfish.kit.importing.assignments import Assignment
from xlfish.kit.importing.choices import NOTHING, Choice, Reading, pairs
from xlfish.kit.importing.offers import HOW
from xlfish.kit.importing.sources import FRAME, Sources
from xlfish.kit.importing.workbooks import is_workbook_of_ours
from xlfish.kit.running.finishing import MOST_NOTES
from xlfish.report import InputError, XlfishError, count

GUESS = Reading("")  # as the choice behind a row
MOST_PROBLEMS = 3  # at the top of the sheet


class Attempt(NamedTuple):
    method: str
    sources: Sources
    assignments: Sequence[Assignment]
    addresses: Sequence[str] = ()  # of the sources, if any is a copy of a workbook that is open in Excel
    earlier: Account = Account()  # of the import that this one repeats

    def account(self) -> Account:
        sources = self.sources
        rows = _rows(sources)
        tables = [shown for shown, _ in rows]
        questions = {row[0]: row[1] for row in self.earlier.questions}
        questions |= {setting.name: setting.about for setting, _ in sources.questions}
        asked = {setting.name: options for setting, options in sources.questions}
        options: list[Row] = [row for row in self.earlier.options if row[0] not in asked]
        options += [(name, option) for name, some in asked.items() for option in some]
        given = {f"{one.name}[{one.key}]" if one.key else one.name: one.text or "none" for one in self.assignments}
        settings = [*(dict.fromkeys(questions, "") | given).items()]
        return Account(
            tables,
            settings,
            [(address,) for address in self.addresses or map(_address, sources.given)],
            method=[(self.method,)],
            first_tables=tables,
            choices=[choice for _, choice in rows],
            first_settings=settings,
            targets=[(target,) for target in sources.targets],
            questions=[*questions.items()],
            options=options,
            messages=[(level, place, _on_sheet(text)) for level, place, text in messages_of(sources.report)],
            digests=[(self.digest,)],
        )

    @property
    def digest(self) -> str:
        """Of the files' contents, by which Add a year tells whether they have changed."""
        total = 0
        for file in (
            one for path in self.sources.paths for one in (sorted(path.glob("*")) if path.is_dir() else [path])
        ):
            with suppress(OSError, XlfishError):
                data = disk.load(file)
                total += 0 if is_workbook_of_ours(data) else zlib.crc32(data)  # which may be saved among its files
        return f"crc {total:x}"

    def failure(self, error: XlfishError) -> tuple[Account, str]:
        """The account, and the cause in brief."""
        account, problems = self.account(), error.problems if isinstance(error, InputError) else ()
        lines = [*map(str, problems[:MOST_PROBLEMS])] or [str(error)]
        if more := problems[MOST_PROBLEMS:]:
            lines.append(f"{count(len(more), 'more problem')}: see Notes.")
        messages: list[Row] = [(one.level, one.place, _on_sheet(one.text)) for one in more[:MOST_NOTES]]
        messages += [row for row in account.messages if row[0] != "problem"]
        return account._replace(messages=messages), _on_sheet("\n".join(lines))

    @property
    def has_news(self) -> bool:
        """Whether a new Import sheet would offer a table or a question that the earlier one does not."""
        places, asked = ({row[0] for row in rows} for rows in (self.earlier.tables, self.earlier.questions))
        found = self.sources.readings
        return any(one.place not in places for one in found) or any(
            setting.name not in asked for setting, _ in self.sources.questions
        )


def _on_sheet(text: str) -> str:
    """Without what the sheet itself shows."""
    return re.sub(r"These were found:(\n  .*)+\n", "The sheet lists those that were found. ", text).replace(
        f" {HOW}", ""
    )


def _address(path: Path) -> str:
    # Not resolved, which would turn a drive's letter into the address of its share.
    return path.name if path.name.endswith(FRAME) else os.path.abspath(path)  # noqa: PTH100


def _rows(sources: Sources) -> list[tuple[Reading, Reading]]:
    """Each row of the table, with the choice behind it. Those that were used come first."""
    rows, decisions = [], sources.decisions
    for reading, choice in decisions:
        behind = _written(choice) if choice else GUESS
        rows.append((Reading(*(own or chosen for own, chosen in zip(reading, behind, strict=True))), behind))
    met = [choice for _, choice in decisions]
    rows += [(_written(choice), _written(choice)) for choice in sources.choices_so_far if choice not in met]
    return sorted(rows, key=lambda pair: pair[0].taken_for in ("", NOTHING))


def _written(choice: Choice) -> Reading:
    return Reading(
        str(choice.place),
        choice.title,
        "; ".join(choice.taken_for) or NOTHING,
        choice.units.get("") or pairs(choice.units),
        "You chose this.",
        pairs(choice.columns),
        pairs({heading: values[0] for heading, values in choice.rows.items()}),
    )
