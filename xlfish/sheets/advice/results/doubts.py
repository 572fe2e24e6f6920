"""The warnings that bear on the advice. A later run clears the Checks sheet, so the status line quotes them."""

from dataclasses import dataclass, field

from xlfish.book.layout import Name
from xlfish.kit.running.finishing import SEE_CHECKS
from xlfish.kit.running.reader import Reader
from xlfish.report import count


@dataclass(frozen=True)
class Doubts:
    reader: Reader
    _first_sentences: dict[str, None] = field(default_factory=dict, init=False)  # an ordered set

    def warn(self, text: str, about: Name | None = None) -> None:
        self.reader.report.warn(text, self.reader.place(about) if about and self.reader.source.has(about) else "")
        self._first_sentences[text.partition(". ")[0].removesuffix(".")] = None

    def outcome(self, room: int = 0) -> str:
        """For a status line, with as many of them as fit in so many letters."""
        if not self._first_sentences:
            return "Done."
        quoted = ""
        for sentence in self._first_sentences:
            if len(quoted) + len(sentence) < room:
                quoted += f" {sentence}."
        return f"Done, with {count(len(self._first_sentences), 'warning')}.{quoted} {SEE_CHECKS}"
