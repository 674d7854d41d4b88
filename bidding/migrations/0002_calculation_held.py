from collections import Counter
from typing import Any

from django.db import migrations, models


def count_held(apps: Any, schema_editor: Any) -> None:
    standings = apps.get_model("bidding", "Standing").objects
    calculations = apps.get_model("bidding", "Calculation").objects
    for round_id in list(calculations.values_list("pk", flat=True)):
        held: Counter[str] = Counter()
        for position in standings.filter(round_id=round_id).values_list("position_data", flat=True):
            for hold in position["holds"]:
                if hold["kind"] != "bid":
                    held[hold["product"]] += hold["tranches"]
        calculations.filter(pk=round_id).update(held=dict(held))


class Migration(migrations.Migration):
    dependencies = [("bidding", "0001_initial")]

    operations = [
        migrations.AddField(model_name="calculation", name="held", field=models.JSONField(default=dict)),
        migrations.RunPython(count_held, migrations.RunPython.noop),
    ]
