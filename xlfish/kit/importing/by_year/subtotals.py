"""Parts of a catch that are the sums of other parts."""

import re
from collections.abc import Sequence

from xlfish.kit.importing.by_year.series import Source
from xlfish.kit.importing.sums import SUMS, sums_among


def drop_subtotals(sources: Sequence[Source]) -> list[Source]:
    """The others."""

    def is_named(source: Source) -> bool:
        return bool(re.search(SUMS, " ".join([source.heading, *source.part]), re.I))

    is_sum = dict(sums_among({source: source.numbers for source in sources}, is_named))
    return [source for source in sources if not is_sum.get(source)]
