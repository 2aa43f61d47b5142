"""Read a study's inputs from its workbook, and change them."""
