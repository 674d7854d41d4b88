"""A real mail server on loopback, which answers as a test tells it to."""

import asyncio
import threading
from email import message_from_bytes

import pytest
from aiosmtpd.controller import Controller

from harness.services import free_port


class MailServer:
    """`answers` holds a reply for "MAIL", "RCPT" or "DATA". While `awake` is cleared, the server hangs."""

    def __init__(self):
        self.answers, self.received, self.calls, self.awake = {}, [], 0, threading.Event()
        self.awake.set()

    async def handle_MAIL(self, server, session, envelope, address, options):
        self.calls += 1
        while not self.awake.is_set():
            await asyncio.sleep(0.02)
        envelope.mail_from = address
        return self.answers.get("MAIL", "250 OK")

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return self.answers.get("RCPT", "250 OK")

    async def handle_DATA(self, server, session, envelope):
        if "DATA" not in self.answers:
            self.received.append(message_from_bytes(envelope.content))
        return self.answers.get("DATA", "250 OK")


@pytest.fixture
def smtp(settings):
    controller = Controller(MailServer(), hostname="127.0.0.1", port=free_port(), server_hostname="localhost")
    controller.start()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = controller.hostname, controller.port
    yield controller.handler
    controller.handler.awake.set()
    controller.stop()
