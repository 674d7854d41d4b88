"""Reading tables, writing PDFs, workbooks and charts, and verifying a record. No Django."""

import aliases

aliases.keep(__name__)
