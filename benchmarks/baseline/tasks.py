import asyncio
import json

from channels.layers import get_channel_layer

from backbone import push
from downtick.celery import app


@app.task(name="baseline.tell_each")
def tell_each(user_ids: list[str]) -> None:
    """Send each person's socket a message. The worker's own loop already has its connection to Redis."""

    async def send() -> None:
        layer = get_channel_layer()
        for user_id in user_ids:
            text = json.dumps({"to": user_id})
            await layer.group_send(push.person_group(user_id), {"type": "hint", "text": text})

    asyncio.run_coroutine_threadsafe(send(), push.own_loop()).result()
