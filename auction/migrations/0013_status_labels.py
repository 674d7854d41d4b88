from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("auction", "0012_mandate_flags"),
    ]

    operations = [
        migrations.AlterField(
            model_name="auction",
            name="status",
            field=models.CharField(
                choices=[("setup", "Not yet open"), ("live", "Live"), ("closed", "Closed"), ("cancelled", "Canceled")],
                db_index=True,
                default="setup",
                max_length=16,
            ),
        ),
    ]
