"""Each name becomes a utility. Its auctions share a program where they have a manager or an officer in common.

Only a signed undertaking counts: any manager can type a utility's name and appoint its people, unasked.
"""

from typing import Any

from django.db import migrations


def join(apps: Any, schema_editor: Any) -> None:
    Auction, Program, Utility = (apps.get_model("auction", name) for name in ("Auction", "Program", "Utility"))
    real = Auction.objects.filter(trial_of=None, program=None).order_by("created_at")
    for name in set(real.values_list("utility", flat=True)):
        utility = Utility.objects.get_or_create(name=name)[0]
        groups: list[tuple[set[Any], list[Any]]] = []
        for auction in real.filter(utility=name):
            signed = auction.appointments.filter(role__in=["manager", "utility"], undertaking_signed_at__isnull=False)
            people = set(signed.values_list("user", flat=True))
            auctions = [auction]
            for group in [each for each in groups if each[0] & people]:
                groups.remove(group)
                people, auctions = people | group[0], auctions + group[1]
            groups.append((people, auctions))
        for _, auctions in groups:
            began = min(each.created_at for each in auctions)
            program = Program.objects.create(utility=utility, name=f"{name} procurement"[:200], created_at=began)
            Auction.objects.filter(pk__in=[each.pk for each in auctions]).update(program=program)


class Migration(migrations.Migration):
    dependencies = [("auction", "0008_programs")]

    operations = [migrations.RunPython(join, migrations.RunPython.noop)]
