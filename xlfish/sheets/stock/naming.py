"""What a stock is called, until its user says otherwise."""

import re
from collections.abc import Sequence
from pathlib import Path

EXAMPLE_NAME = "A simulated stock"
NO_NAME = re.compile(r"(in|index|inputs?|data|files?|out|exports?|stock|tmp|temp|downloads|desktop|documents)?[ \d]*")


def name_from(paths: Sequence[Path]) -> str | None:
    """That of the one folder or file that it was imported from, if that says anything."""
    if len(paths) != 1:
        return None
    path = paths[0].resolve()
    words = re.sub(r"[\W_]+", " ", path.name if path.is_dir() else path.stem).strip()
    return None if NO_NAME.fullmatch(words.lower()) else words[0].upper() + words[1:]
