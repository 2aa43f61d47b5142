"""What a command or a button does to a workbook. It stands above `workbook` and `excel`, and uses both."""
