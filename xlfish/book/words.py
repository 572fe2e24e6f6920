"""What a reader is shown for the headings and the range names that programs use."""

import re
from collections.abc import Iterable

from xlfish.book.layout import Column, Name, Value
from xlfish.kinds import Field

# The parts of headings that more than one method has. A field's own label comes first.
WORDS = {
    "fbar": "mean F",
    "lower95": "lower 95%",
    "upper95": "upper 95%",
    "lower50": "lower 50%",
    "upper50": "upper 50%",
    "se": "standard error",
    "sd": "standard deviation",
    "aicc": "AICc",
    "r2": "R²",
    "rhat": "R-hat",
}
WORDS |= {short.lower(): short for short in ("AIC", "BIC", "CV", "ESS", "F", "M", "MAPE", "MSY", "SSB", "SSR", "TAC")}

# A name that follows one of these is to be typed as it stands, or is in a quoted formula.
_TYPED = re.compile(r"(--set |xlfish show \S+ |named range |: =.*)$")


def words_for(code: str) -> str:
    text = " ".join(WORDS.get(part, part) for part in code.split("_"))
    return text[:1].upper() + text[1:]


def heading_for(field: Field) -> str:
    label = field.label or words_for(field.heading)
    return f"{label} ({field.unit})" if field.unit else label


def label_of(name: Name) -> str:
    """As its sheet calls it, unless that makes no sense away from there."""
    return name.alone if isinstance(name, Value) and name.alone else _on_its_sheet(name)


def _on_its_sheet(name: Name) -> str:
    if isinstance(name, Column):
        return name.field.label or words_for(name.field.heading)
    label = name.label.removesuffix(" (first, last)") if isinstance(name, Value) else name.label
    return label or words_for(name.name.partition("_")[2])


def brief_label(name: Name) -> str:
    """For a status formula, which keeps a list of them in a text with commas between."""
    return re.sub('[",]', "", _on_its_sheet(name))


def in_words(text: str, names: Iterable[Name], with_names: bool = False) -> str:
    """A message with the labels of these ranges for their names. A terminal has both, since `--set` takes the name."""
    if "_" not in text:
        return text
    known = {name.name: name for name in names}

    def labelled(match: re.Match[str]) -> str:
        name, keys = match.groups()
        if name not in known or _TYPED.search(text, 0, match.start()):
            return match[0]
        label = label_of(known[name])
        if with_names:
            return f'"{label}" ({match[0]})'
        return f"{label}: {keys.replace(',', ', ')}" if keys else f'"{label}"'

    return re.sub(r"(?<![\w/\\.'\"-])([a-z]+_\w++)(?:\[([^\]]*)\])?+(?![=/\\]|\.\w)", labelled, text)
