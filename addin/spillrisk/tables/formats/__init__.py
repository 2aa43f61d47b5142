"""Bytes to a grid of cells: text, spreadsheets, zip and GIS files."""
