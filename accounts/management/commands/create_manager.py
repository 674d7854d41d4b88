from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import transaction

from accounts.forms import InviteForm
from accounts.services.invitations import claim_address, holder
from accounts.signing_up import password_path
from backbone import mail


class Command(BaseCommand):
    help = "Create somebody who may create auctions, and print the link at which they set their password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--name", required=True)

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> None:
        form = InviteForm(options)
        if not form.is_valid():
            raise CommandError(" ".join(f"{field}: {errors[0]}" for field, errors in form.errors.items()))
        email = form.cleaned_data["email"].lower()
        person = holder(email) or claim_address(email=email, name=form.cleaned_data["name"], password=None)
        if person.company_id:
            raise CommandError(f"{email} works for a supplier, and so cannot manage auctions.")
        person.is_official = person.may_create_auctions = True
        person.save()
        self.stdout.write(f"{person} may create auctions. This link sets their password, once, within three days:")
        self.stdout.write(mail.link(password_path(person)))
