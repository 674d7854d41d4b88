import asyncio
import errno
import tempfile
from concurrent.futures import ThreadPoolExecutor

import httpx
from django.core.files.uploadedfile import SimpleUploadedFile, TemporaryUploadedFile
from django.test import Client

from backbone.files import WholeFileStorage
from downtick.gate import Gate
from downtick.handler import OneThreadHandler
from tests.support.world import signed_in


def no_room(*arguments, **options):
    raise OSError(errno.ENOSPC, "No space left on device")


def publish(client, world):
    paper = SimpleUploadedFile("rules.pdf", b"%PDF-1.4")
    form = {"title": "The typed title", "file": paper}
    return client.post(world.url("public:manage-documents"), form)


def test_an_upload_to_a_full_disk_is_refused_keeps_the_form_and_leaves_no_file(world, settings, tmp_path, monkeypatch):
    settings.MEDIA_ROOT, save = tmp_path, WholeFileStorage._save

    def fill_up(storage, name, content):
        content.chunks = no_room
        return save(storage, name, content)

    monkeypatch.setattr(WholeFileStorage, "_save", fill_up)
    page = publish(signed_in(world.manager), world)
    assert "disk is full" in page.text and "The typed title" in page.text
    assert list(tmp_path.iterdir()) == []


def test_a_large_upload_with_no_room_to_be_received_says_so(world, settings, monkeypatch):
    settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 0
    monkeypatch.setattr(TemporaryUploadedFile, "__init__", no_room)
    client = Client(raise_request_exception=False)
    client.force_login(world.manager)
    page = publish(client, world)
    assert page.status_code == 507 and "disk is full" in page.text


def test_a_body_with_no_room_to_wait_in_says_so(monkeypatch):
    monkeypatch.setattr(tempfile.SpooledTemporaryFile, "write", no_room)

    async def upload():
        async with httpx.AsyncClient(transport=httpx.ASGITransport(Gate(OneThreadHandler()))) as client:
            return await client.post("http://localhost/", files={"file": b"%PDF-"})

    with ThreadPoolExecutor(1) as thread:
        page = thread.submit(asyncio.run, upload()).result()
    assert page.status_code == 507 and "disk is full" in page.text
