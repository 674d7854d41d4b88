"""The most that an upload may hold. Ten years of hourly load is about 88,000 rows and 2.5 MB."""

MAX_BYTES = 10_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 100
MAX_CELLS = 2_000_000
MAX_CELL_LENGTH = 2_000
HEADER_WITHIN = 50

MAX_UNPACKED_BYTES = 60_000_000
MAX_WORKBOOK_PARTS = 500
MAX_WORKBOOK_TAGS = 3_000_000
MAX_SETTINGS_TAGS = 200_000  # Styles and the like, which openpyxl loads whole.
