"""The sheets that any fitted model of a stock has."""
