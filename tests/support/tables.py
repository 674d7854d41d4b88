"""The tables of a page or a workbook, as their reader sees them."""

import html
import io
import re

from openpyxl import load_workbook


def page_table(response, label):
    """The body rows of the table with that accessible name, as lists of text."""
    assert response.status_code == 200
    body = response.text.partition(f'aria-label="{label}"')[2].partition("<tbody")[2]
    body = re.sub(r"<details.*?</details>", "", body, flags=re.S).partition("</tbody>")[0]
    rows = [re.findall(r"<t[hd][^>]*>(.*?)</t[hd]>", row, re.S) for row in re.findall(r"<tr.*?</tr>", body, re.S)]
    return [[" ".join(html.unescape(re.sub(r"<[^>]+>", " ", cell)).split()) for cell in row] for row in rows]


def sheet_rows(content, name, first_title):
    """Each row under the header that begins with `first_title`, by column title."""
    rows = list(load_workbook(io.BytesIO(content))[name].values)
    header = next(place for place, row in enumerate(rows) if row[0] == first_title)
    return [dict(zip(rows[header], row, strict=True)) for row in rows[header + 1 :]]
