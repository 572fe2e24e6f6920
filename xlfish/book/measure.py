"""How much room things take on a sheet, in pixels at 100%."""

from functools import cache

# Of the cells that a window of 1366 by 768 shows. Excel would show more, but LibreOffice draws columns wider.
SCREEN_WIDTH, SCREEN_HEIGHT = 1088, 500
COLUMN, ROW = 64, 20  # unless they are set
PADDING = 6  # between a cell's edges and its text, in all
INDENT = 9
_LETTERS = {
    3: " '", 4: ",.:;Iijl", 5: "!()-J[]frt{}", 6: '"/L\\csz', 7: "#$*+0123456789<=>?EFSTYZ_agkvxy", 9: "ADGHUV",
    10: "&NOQ", 11: "%w", 12: "Mm", 13: "@W",
}  # fmt: skip
_WIDTHS = {letter: width for width, letters in _LETTERS.items() for letter in letters}  # any other is 8


def column_pixels(letters: float) -> int:
    return int(letters * 12 + 0.5) if letters < 1 else int(letters * 7 + 0.5) + 5


@cache
def _word_width(word: str) -> int:
    return sum(_WIDTHS.get(letter, 8) for letter in word)


def text_width(text: str, size: float = 11, bold: bool = False) -> float:
    """Of one line of Calibri."""
    words = text.split(" ")
    return (sum(map(_word_width, words)) + 3 * (len(words) - 1)) * size / 11 * (1.04 if bold else 1)


def lines_needed(text: str, width: float, size: float = 11, bold: bool = False) -> int:
    """When it is wrapped in a cell of this width."""
    room, lines = max(width - PADDING, 1), 0
    for paragraph in text.split("\n"):
        lines, used = lines + 1, 0.0
        for word in paragraph.split(" "):
            needed = text_width(word, size, bold)
            if used and used + needed > room:
                lines, used = lines + 1, 0
            lines, used = lines + int(needed // (room + 1)), used + needed % (room + 1) + 3 * size / 11
    return lines
