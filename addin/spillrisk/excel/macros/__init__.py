"""The files that hold VBA: the add-in, and the self-contained workbook. Building them needs no Excel."""
