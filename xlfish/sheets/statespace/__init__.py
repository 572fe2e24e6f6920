"""The state-space workbook."""
