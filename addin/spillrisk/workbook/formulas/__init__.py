"""A workbook's formulas, computed without Excel.

formualizer parses them and computes some built-in functions of single values. References, operators, arrays
and the order of calculation are handled here, because there it gives wrong values without complaint: for
example, it takes `ISNUMBER(A1:A9)` for one FALSE, and lets IFERROR hide a function that it does not know.
"""
