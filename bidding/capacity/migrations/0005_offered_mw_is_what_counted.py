from decimal import Decimal

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def count_again(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """The supply curve has every block that went into the clearing, and nothing that was rejected or removed."""
    for clearing in apps.get_model("capacity", "Clearing").objects.all():
        clearing.offered_mw = sum((Decimal(step["mw"]) for step in clearing.result["curve_before"]), Decimal(0))
        clearing.save(update_fields=["offered_mw"])


class Migration(migrations.Migration):
    dependencies = [("capacity", "0004_deadlines_papers_and_rulings")]
    operations = [migrations.RunPython(count_again, migrations.RunPython.noop)]
