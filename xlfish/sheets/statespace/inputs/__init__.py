"""From the cells of a state-space workbook, and from SAM's files, to a stock and its settings."""
