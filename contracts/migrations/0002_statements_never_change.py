from django.db import migrations

from backbone.immutability import refuse_changes


class Migration(migrations.Migration):
    dependencies = [("contracts", "0001_initial")]
    operations = [refuse_changes("contracts_statement"), refuse_changes("contracts_loadversion")]
