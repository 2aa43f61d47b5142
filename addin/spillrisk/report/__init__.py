"""From the stored results of a workbook to a document or a map file."""
