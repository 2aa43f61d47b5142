"""One cell to a number, a date or a word."""
