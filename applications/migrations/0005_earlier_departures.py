"""Who has left a company, as far as signed forms and the record show it."""

import json

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def find_departures(apps: Apps, editor: BaseDatabaseSchemaEditor | None) -> None:
    signed = apps.get_model("applications", "Version").objects.values_list(
        "filing__application__company", "signed_by__email"
    )
    left = apps.get_model("auction", "RecordEntry").objects.filter(kind="person-left").values_list("chain", "line")
    once = {(str(company), email) for company, email in signed}
    once |= {(chain, json.loads(line)["body"]["person"]) for chain, line in left}
    today = {
        (str(company), email)
        for company, email in apps.get_model("accounts", "User").objects.values_list("company", "email")
    }
    for company, email in sorted(once - today):
        apps.get_model("accounts", "Departure").objects.get_or_create(company_id=company, email=email)


class Migration(migrations.Migration):
    dependencies = [("applications", "0004_contacts_and_reviews"), ("accounts", "0003_departures")]
    operations = [migrations.RunPython(find_departures, migrations.RunPython.noop)]
