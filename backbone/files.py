"""Uploads are private: checked on the way in, stored under random names, and handed out only as downloads."""

import errno
import logging
import mimetypes
import uuid
from pathlib import PurePath
from typing import Any

from django import forms
from django.core.files import File
from django.core.files.storage import FileSystemStorage
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.utils.http import content_disposition_header

from backbone.errors import DomainError

NO_ROOM = "The server’s disk is full, so the file was not stored. Tell the auction manager, and send it again later."
LARGEST_UPLOAD = 50 * 1024 * 1024
SIGNATURES = {
    ".pdf": b"%PDF-",
    ".png": b"\x89PNG",
    ".jpg": b"\xff\xd8\xff",
    ".jpeg": b"\xff\xd8\xff",
    ".docx": b"PK\x03\x04",
    ".xlsx": b"PK\x03\x04",
}

logger = logging.getLogger(__name__)


class WholeFileStorage(FileSystemStorage):
    """A file is stored whole or not at all."""

    def _save(self, name: str, content: File) -> str:
        try:
            return super()._save(name, content)  # type: ignore[misc]
        except OSError as error:
            self.delete(name)
            if not is_disk_full(error):
                raise
            logger.error("An upload was refused, because the disk is full")
            raise DomainError(NO_ROOM, rule="disk-full") from error


def is_disk_full(error: BaseException | None) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)


def private_name(instance: object, filename: str) -> str:
    """For a FileField's `upload_to`. Keep the user's own file name in a column."""
    return uuid.uuid4().hex


class UploadField(forms.FileField):
    """Any file within the size limit, for uploads that a reader checks."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"max_length": 200, **options})

    def validate(self, value: UploadedFile | None) -> None:
        super().validate(value)
        if value and (value.size or 0) > LARGEST_UPLOAD:
            raise forms.ValidationError(f"{value.name} is larger than the limit of 50 MB.")


class PaperField(UploadField):
    """A PDF, a scan or an office file, whose first bytes agree with its name."""

    widget = forms.FileInput(attrs={"accept": ",".join(SIGNATURES)})

    def validate(self, value: UploadedFile | None) -> None:
        super().validate(value)
        if not value:
            return
        suffix = PurePath(value.name or "").suffix.lower()
        if suffix not in SIGNATURES:
            raise forms.ValidationError(f"{value.name} is not a type that we take: {', '.join(SIGNATURES)}.")
        value.seek(0)  # A form that is shown again checks a file which has been read.
        start = value.read(1024)
        value.seek(0)
        # PDF readers allow a few bytes before the header, and some scanners write them.
        if not (SIGNATURES[suffix] in start if suffix == ".pdf" else start.startswith(SIGNATURES[suffix])):
            raise forms.ValidationError(f"{value.name} is named {suffix} but holds something else.")


def image_type(content: bytes) -> str:
    """The media type of a PNG or a JPEG, or nothing."""
    types = {".png": "image/png", ".jpg": "image/jpeg"}
    return next((kind for suffix, kind in types.items() if content.startswith(SIGNATURES[suffix])), "")


def download(content: bytes, filename: str) -> HttpResponse:
    name = "".join(character for character in filename if character.isprintable())
    response = HttpResponse(content, content_type=mimetypes.guess_type(name)[0] or "application/octet-stream")
    response["Content-Disposition"] = content_disposition_header(True, name) or "attachment"
    return response
