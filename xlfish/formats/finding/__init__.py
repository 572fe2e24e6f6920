"""Finding the tables on a sheet or in a text file, wherever they stand and however they are headed."""

from xlfish.formats.finding.found import FoundTable, find_tables
from xlfish.formats.finding.tidying import tidied

__all__ = ["FoundTable", "find_tables", "tidied"]
