"""What a person does outside an auction's pages: reading mail, signing in, using an authenticator app."""

import re
import time

from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value
from django.core import mail
from django.test import Client
from django.urls import reverse

from backbone import jobs
from tests.support.world import PASSWORD, TOTP_SECRET


def mail_to(address):
    jobs.run_waiting()
    return [message for message in mail.outbox if message.to == [address]]


def link_mailed_to(address):
    """The path of the link in the latest mail."""
    return re.search(r"http://[^/]+(/\S+)", mail_to(address)[-1].body)[1]


def sign_in(email, password=PASSWORD, client=None, address="192.0.2.1"):
    client = client or Client()
    client.last = client.post(reverse("account_login"), {"login": email, "password": password}, REMOTE_ADDR=address)
    return client


def is_signed_in(client):
    return client.get(reverse("accounts:account")).status_code == 200


def app_code(secret=TOTP_SECRET):
    return format_hotp_value(hotp_value(secret, int(time.time()) // 30))
