"""The buttons of the state-space workbook."""
