"""A grid to a table: its header, its source, its totals rows and its ambiguous columns."""
