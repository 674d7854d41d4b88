"""The release counted one-off federal closings as holidays. Its auctions keep them, so no deadline of theirs moves."""

from datetime import timedelta

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

# As the release's locked `holidays` 0.111 had them.
CLOSINGS = ("2024-12-24", "2025-01-09", "2025-12-24", "2025-12-26", "2026-12-24")
LONGEST_LOOK_BACK = timedelta(days=31)  # A period of notice may begin before the auction was made.


def keep_closings(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    for auction in apps.get_model("auction", "Auction").objects.all():
        first = (auction.created_at - LONGEST_LOOK_BACK).date().isoformat()
        auction.holidays = sorted({*auction.holidays, *(day for day in CLOSINGS if day >= first)})
        auction.save(update_fields=["holidays"])


class Migration(migrations.Migration):
    dependencies = [("auction", "0002_record_only_grows")]
    operations = [migrations.RunPython(keep_closings, migrations.RunPython.noop)]
