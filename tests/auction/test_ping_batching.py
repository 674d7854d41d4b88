"""Many sockets are checked in one go, and each gets what it would have got alone."""

import uuid
from datetime import timedelta

from django.utils import timezone

from auction import feeds
from auction.access import find_viewer
from auction.models import Presence
from auction.sockets import Caller, look_up
from backbone import push
from tests.support.world import make_user, signed_in

REFUSED = (set(), None)


def caller(world, user):
    return Caller(world.auction.id, user.pk, signed_in(user).session.session_key)


def test_each_socket_of_a_batch_gets_its_own_groups_and_version(world):
    feeds.tell_all(world.auction)
    feeds.tell_staff(world.auction)
    feeds.tell_seat(world.auction, world.seats["B"].id)
    colleague = make_user("Colleague", company=world.bidder.company)
    people = [world.bidder, world.rival, colleague, world.bidder, world.manager, world.utility]
    callers = [caller(world, user) for user in [*people, world.outsider, world.stranger]]
    answers = look_up(callers)
    assert answers[len(people) :] == [REFUSED, REFUSED]
    assert [pulse["version"] for _, pulse in answers[: len(people)]] == [2, 3, 2, 2, 5, 1]
    for user, (groups, _) in zip(people, answers, strict=False):
        assert groups == feeds.groups_of(find_viewer(user, world.auction.id)) | {push.person_group(user.pk)}
    assert {presence.user for presence in Presence.objects.all()} == set(people)


def test_one_socket_that_may_not_stay_takes_no_other_with_it(world, settings):
    ended, expired, inactive, unsigned, unprotected, good = (
        caller(world, user)
        for user in (world.bidder, world.commission, world.monitor, world.utility, world.decider, world.rival)
    )
    world.bidder.sessions.all().delete()
    world.commission.sessions.update(expire_date=timezone.now() - timedelta(seconds=1))
    world.utility.appointments.update(undertaking_signed_at=None)
    world.monitor.is_active = world.decider.has_second_factor = False
    world.monitor.save()
    world.decider.save()
    settings.SECOND_FACTOR_FOR_OFFICIALS = True
    borrowed = Caller(world.auction.id, world.bidder.pk, good.session_key)
    elsewhere = Caller(uuid.uuid4(), good.user_id, good.session_key)
    *refused, (groups, pulse) = look_up([ended, expired, inactive, unsigned, unprotected, borrowed, elsewhere, good])
    assert refused == [REFUSED] * 7
    assert groups and pulse
