"""The result sheets: those about the planned line, and those about the record."""
