from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("auction", "0003_keep_one_off_closings"),
    ]

    operations = [
        migrations.AddField(
            model_name="auction",
            name="help_desk",
            field=models.CharField(blank=True, max_length=200),
        ),
    ]
