"""The most that an upload may hold. A year of PJM's load for all zones is about 260,000 rows and 20 MB."""

MAX_BYTES = 40_000_000
MAX_ROWS = 500_000
MAX_COLUMNS = 100
MAX_CELLS = 5_000_000
MAX_CELL_LENGTH = 2_000
HEADER_WITHIN = 50
MAX_LABELS = 200  # The values of one column that are offered as a filter.

MAX_UNPACKED_BYTES = 150_000_000
MAX_WORKBOOK_PARTS = 500
MAX_WORKBOOK_TAGS = 12_000_000
MAX_SETTINGS_TAGS = 200_000  # Styles and the like, which openpyxl loads whole.
