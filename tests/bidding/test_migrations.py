from importlib import import_module

from django.apps import apps

from bidding.models import Calculation


def test_rounds_calculated_by_the_release_get_their_held_tranches(live):
    for tranches, exit_price in ((30, None), (10, "74.50")):
        for code in "ABC":
            live.bid(code, tranches, exit_price=exit_price)
        live.next_round()
    Calculation.objects.update(held={})
    import_module("bidding.migrations.0002_calculation_held").count_held(apps, None)
    counted = Calculation.objects.order_by("round__number")
    assert [(each.held, each.tranches) for each in counted] == [({}, 90), ({"17-month": 8}, 38)]
