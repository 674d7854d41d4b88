from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("auction", "0002_record_only_grows"),
    ]

    operations = [
        migrations.AddField(
            model_name="auction",
            name="help_desk",
            field=models.CharField(blank=True, max_length=200),
        ),
    ]
