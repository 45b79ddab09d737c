"""Spreadsheets and delimited text: bytes become a grid of cells, and a grid and a layout become a table."""
