from typing import Any

from accounts.actors import SYSTEM
from auction import events, record
from auction.models import Auction, RecordEntry, Seat
from auction.services.messaging import send_message
from reporting.commission.evidence import archive
from reporting.commission.evidence.signing import published_key


def publish_key(*, auction: Auction, **_: Any) -> None:
    key = published_key()
    record.append(auction, "key-published", key, actor=SYSTEM)
    text = (
        f"Receipts and the record are signed by the key with the fingerprint {key['fingerprint']}. Keep a copy of it."
    )
    send_message(actor=SYSTEM, auction=auction, body=text)


def signed_receipt(*, entry: RecordEntry, **_: Any) -> bytes:
    return archive.build_receipt(entry)


def signed_extract(*, seat: Seat, **_: Any) -> bytes:
    return archive.build_extract(seat)


def register() -> None:
    events.receipt_asked.connect(signed_receipt)
    events.extract_asked.connect(signed_extract)
    events.opening.connect(publish_key)
