"""What the reader refuses, so that no file can exhaust the machine. docs/input.md lists these."""

FILE_BYTES = 2**31  # Also after unpacking.
LINE_CHARACTERS = 2**24
COLUMNS = 100_000
TABLE_CELLS = 200_000_000  # In the formats that are loaded whole: sheets and Parquet columns.
DIGITS = 4_000  # Of one number, written out without an exponent.
COLUMN_DIGITS = 1_000_000_000  # The zeros that bring a column to one decimal place.
