from typing import Any

from accounts.actors import SYSTEM
from auction import events, record
from auction.models import Auction
from auction.services.messaging import send_message
from reporting.commission.evidence.signing import published_key


def publish_key(*, auction: Auction, **_: Any) -> None:
    key = published_key()
    record.append(auction, "key-published", key, actor=SYSTEM)
    text = (
        f"Receipts and the record are signed by the key with the fingerprint {key['fingerprint']}. Keep a copy of it."
    )
    send_message(actor=SYSTEM, auction=auction, body=text)


def register() -> None:
    events.opening.connect(publish_key)
