from argparse import ArgumentParser
from typing import Any

from allauth.mfa.models import Authenticator
from django.core.management.base import BaseCommand, CommandError
from django.db import transaction

from accounts.services.invitations import holder
from backbone import mail


class Command(BaseCommand):
    help = "Remove the second factors of somebody who has lost them and their recovery codes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> None:
        person = holder(options["email"].strip().lower())
        if person is None:
            raise CommandError(f"There is no account for {options['email']}.")
        Authenticator.objects.filter(user=person).delete()
        person.sessions.all().delete()
        body = "The operator of Downtick removed your second factors. Sign in and add a new one."
        mail.send(to=[person.email], subject="Your second factors were removed", body=body)
        self.stdout.write(f"{person} is signed out everywhere, and next signs in with the password alone.")
