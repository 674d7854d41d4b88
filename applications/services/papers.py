import hashlib
from pathlib import PurePath

from django.core.files import File

from applications.models import Application, Paper


def sha256(upload: File) -> str:
    digest = hashlib.sha256()
    for chunk in upload.chunks():
        digest.update(chunk)
    return digest.hexdigest()


def store(application: Application, upload: File, name: str = "") -> Paper:
    """Keep a file that a PaperField has checked."""
    printable = "".join(character for character in name or upload.name or "paper" if character.isprintable())
    return Paper.objects.create(application=application, name=printable, sha256=sha256(upload), file=upload)


def nameless(upload: File, stem: str) -> str:
    """A file name for readers who may not know whose the file is."""
    return stem + PurePath(upload.name or "").suffix.lower()
