import re
from datetime import UTC, datetime
from decimal import Decimal

import pytest
from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile
from django.forms import ValidationError

from backbone.files import LARGEST_UPLOAD, PaperField, download
from backbone.forms import MinutesField, MomentField, PercentField, PriceField, WholeField


@pytest.mark.parametrize(
    ("field", "typed", "meant"),
    [
        (WholeField(), "1,000", 1000),
        (WholeField(), " 12 ", 12),
        (PriceField(), "$74.20", Decimal("74.20")),
        (PercentField(), "4.25 %", Decimal("4.25")),
        (PercentField(), 0, 0),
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


class Timing(forms.Form):
    starts_at = MomentField(required=False)
    bidding_seconds = MinutesField(required=False)


@pytest.mark.parametrize(
    ("posted", "seconds"),
    [
        ({"bidding_minutes": "10"}, 600),
        ({"bidding_minutes": "1.5 min"}, 90),
        ({"bidding_minutes": "0"}, 0),
        ({"bidding_minutes": "20 seconds"}, 20),
        ({"bidding_seconds": "1,200"}, 1200),
    ],
)
def test_a_length_is_in_minutes_and_the_released_name_stays_in_seconds(posted, seconds):
    form = Timing(posted)
    assert form.is_valid() and form.cleaned_data["bidding_seconds"] == seconds
    for shown in (form, Timing(initial=form.cleaned_data)):
        for html in (str(shown["bidding_seconds"]), shown["bidding_seconds"].as_hidden()):
            name, value = re.search(r'name="(.*?)" value="(.*?)"', html).groups()
            again = Timing({name: value})
            assert name == "bidding_minutes" and again.is_valid() and again.cleaned_data["bidding_seconds"] == seconds


@pytest.mark.parametrize(
    ("typed", "cause"), [("ten", "number of minutes"), ("-1", "from 0 to"), ("1441", "1,440"), ("0.01", "whole number")]
)
def test_a_length_that_cannot_be_is_refused(typed, cause):
    assert cause in Timing({"bidding_minutes": typed}).errors["bidding_seconds"][0]


def test_a_time_has_a_picker_unless_the_picker_would_lose_something():
    def shown(*data, **initial):
        return re.search(r'type="(.*?)".*? value="(.*?)"', str(Timing(*data, initial=initial)["starts_at"])).groups()

    assert shown(starts_at=datetime(2027, 1, 12, 14, 30, tzinfo=UTC)) == ("datetime-local", "2027-01-12T09:30")
    assert shown({"starts_at": "2027-03-14T02:30"}) == ("datetime-local", "2027-03-14T02:30")
    assert shown(starts_at=datetime(2027, 11, 7, 6, 30, tzinfo=UTC)) == ("text", "2027-11-07 01:30 EST")
    assert shown({"starts_at": "2027-11-07T01:30"}) == ("text", "2027-11-07 01:30")
    assert shown({"starts_at": "soon"}) == ("text", "soon")
