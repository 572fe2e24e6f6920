"""From a forecast to the cells of the workbook."""
