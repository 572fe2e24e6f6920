"""How salmon analysts head their brood years, and a column of one age."""

import re
from collections.abc import Sequence

BROOD = re.compile(r"brood|^b_?y(?:r|ear)?$|cohort", re.I)
_WORDS = ("one", "two", "three", "four", "five", "six", "seven")
_PAIR = re.compile(r"(?:^|ages?[ _.-]*(?:class ?)?|\b[arx]_?|\s(?=\d\.))([0-8])(?:[._]|sub)?([1-6])(?![\d.a-z])")
_SINGLE = re.compile(
    r"(?:ages?[ _.-]*(?:class ?)?|^(?:rec|ret|[artx])_?)([1-8])(?![\d.,]|_\d|\s*[-+&]\s*\d|\+)"
    r"|(?<![\d.])([1-8])(?:[ _-]?(?:yrs?|yo|years?[ _-]?olds?|ocean|salt|sw)|'?s)\b"
)
_NO_RETURN = re.compile(r"smolt|fry|juv|length|weight|%|percent|prop|ratio|cov_|pred_|\bto\b|/|\bl(?:n|og|ag)")


def ages_of(headings: Sequence[str]) -> dict[str, int]:
    """The years from spawning to return, for the headings of returns at an age: `Age 4`, `1.2` or `4_2`.

    European 1.2 counts winters in fresh water and at sea, and Gilbert and Rich's 4_2 starts with the total age.
    """
    texts = {heading: heading.lower() for heading in headings if not _NO_RETURN.search(heading.lower())}
    for number, word in enumerate(_WORDS, 1):
        texts = {heading: re.sub(rf"\b{word}(?=s?\b)", str(number), text) for heading, text in texts.items()}
    pairs = {one: (int(match[1]), int(match[2])) for one, text in texts.items() if (match := _PAIR.search(text))}
    is_european = any(first <= second for first, second in pairs.values())
    ages = {heading: first + second + 1 if is_european else first for heading, (first, second) in pairs.items()}
    for heading, text in texts.items():
        if heading not in ages and (match := _SINGLE.search(text)):
            ages[heading] = int(match[1] or match[2])
    return {heading: ages[heading] for heading in headings if heading in ages} if len(ages) > 1 else {}
