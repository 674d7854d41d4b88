"""Taking a file through its preview."""

from django.core.files.uploadedfile import SimpleUploadedFile


def send(client, url, content, **fields):
    return client.post(url, {"file": SimpleUploadedFile("table.csv", content), **fields}, follow=True)


def answer(client, preview, button, **changes):
    fields = {"do": button, "seen": preview.context["seen"], **changes}
    return client.post(preview.context["upload"].url, fields, follow=True)
