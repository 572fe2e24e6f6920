"""From the cells of a forecast workbook, or the user's files, to the method's data."""
