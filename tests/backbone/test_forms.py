from datetime import UTC, datetime
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.forms import ValidationError

from backbone.files import LARGEST_UPLOAD, PaperField, download
from backbone.forms import MomentField, PriceField, WholeField


@pytest.mark.parametrize(
    ("field", "typed", "meant"),
    [
        (WholeField(), "1,000", 1000),
        (WholeField(), " 12 ", 12),
        (PriceField(), "$74.20", Decimal("74.20")),
        (PriceField(), "19.99", Decimal("19.99")),
        (MomentField(), "2027-11-07 01:30 EDT", datetime(2027, 11, 7, 5, 30, tzinfo=UTC)),
        (MomentField(), "2027-11-07 01:30 est", datetime(2027, 11, 7, 6, 30, tzinfo=UTC)),
        (MomentField(), "1/12/2027 9:30 pm", datetime(2027, 1, 13, 2, 30, tzinfo=UTC)),
    ],
)
def test_what_is_typed_is_read_as_meant(field, typed, meant):
    assert field.clean(typed) == meant


@pytest.mark.parametrize(
    ("field", "typed", "question"),
    [
        (PriceField(), "74,20", "74.20"),
        (PriceField(), "74.205", "74.205"),
        (MomentField(), "2027-11-07 01:30", "Add EDT for the first or EST for the second"),
        (MomentField(), "2027-03-14 02:30", "clocks go forward"),
        (MomentField(), "2027-01-12 09:30 PST", "not PST"),
        (MomentField(), "soon", "such as"),
    ],
)
def test_what_is_unclear_gets_a_question(field, typed, question):
    with pytest.raises(ValidationError, match=question):
        field.clean(typed)


@pytest.mark.parametrize(
    ("name", "size", "cause"),
    [("a.exe", 9, "not a type"), ("a.png", 9, "something else"), ("a.pdf", LARGEST_UPLOAD + 1, "50 MB")],
)
def test_a_paper_is_checked_for_type_and_size(name, size, cause):
    upload = SimpleUploadedFile(name, b"%PDF-1.7 ")
    upload.size = size
    with pytest.raises(ValidationError, match=cause):
        PaperField().clean(upload)


def test_a_file_name_stays_text_in_its_header():
    assert download(b"", 'a"\r\nb.pdf')["Content-Disposition"] == r'attachment; filename="a\"b.pdf"'
