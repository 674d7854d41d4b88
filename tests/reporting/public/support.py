import html
from datetime import date, timedelta

from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.actors import Actor
from backbone import jobs
from reporting.public.models import Dataset, Subscription
from reporting.public.services import data_room, subscriptions

PDF = b"%PDF-1.4 first"


def text_of(response):
    return " ".join(html.unescape(response.content.decode()).replace("\xa0", " ").split())


def upload(name, content):
    return SimpleUploadedFile(name, content)


def sent_mail():
    """What has been sent since the last call."""
    jobs.run_waiting()
    sent, mail.outbox[:] = list(mail.outbox), []
    return sent


def subscribed(world, email):
    subscriptions.subscribe(actor=Actor(None), auction=world.auction, email=email)
    subscription = Subscription.objects.get(auction=world.auction, email=email)
    subscriptions.confirm(subscription=subscription)
    sent_mail()
    return subscription


def week_of_load(without=()):
    """Monday 30 June to Sunday 6 July 2025, with a holiday on the Friday: 100 MW, but 250 in one on-peak hour."""
    hours = [(date(2025, 6, 30) + timedelta(days=day), hour) for day in range(7) for hour in range(1, 25)]
    rows = [
        f"{day},{hour},{250 if (day.day, hour) == (2, 17) else 100}"
        for day, hour in hours
        if (day.day, hour) not in without
    ]
    return "\n".join(["Date,Hour ending,MW", *rows]).encode()


def published_table(world, content, kind=Dataset.Kind.AUCTION_LOAD, title="Load"):
    dataset = data_room.upload_table(actor=world.actor, auction=world.auction, title=title, kind=kind, content=content)
    data_room.publish_table(actor=world.actor, dataset=dataset)
    return dataset
