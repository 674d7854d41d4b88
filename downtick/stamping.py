"""When the system received a request, which is before a busy or frozen process gets to read it."""

import asyncio
import socket
import struct
import sys
import time
from collections.abc import Mapping
from typing import Any

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from backbone import arrivals

STATE_KEY = "received_at"
LAST_DATA_RECEIVED = struct.Struct("52xI")  # `tcpi_last_data_recv` in Linux's `tcp_info`: milliseconds ago.


class StampingProtocol(HttpToolsProtocol):
    earliest = 0.0  # No stamp on this connection is older.

    def __init__(self, *, app_state: dict[str, Any], **options: Any) -> None:
        self.received_at = [time.monotonic()]  # Each request gets a copy of the state, so this is shared as a list.
        super().__init__(app_state={**app_state, STATE_KEY: self.received_at}, **options)

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        self.own_socket = transport.get_extra_info("socket")
        self._stamp()
        super().connection_made(transport)

    def data_received(self, data: bytes) -> None:
        self._stamp()
        super().data_received(data)

    def on_response_complete(self) -> None:
        """A pipelined request arrives when its turn comes. Its sender chose to wait, so that is no fault of ours."""
        if self.pipeline:
            self.received_at[0] = self.earliest = time.monotonic()
        super().on_response_complete()

    def _stamp(self) -> None:
        age = 0.0
        if sys.platform == "linux" and self.own_socket is not None:
            try:
                info = self.own_socket.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, LAST_DATA_RECEIVED.size)
                age = LAST_DATA_RECEIVED.unpack(info)[0] / 1000
            except (OSError, struct.error):
                pass
        self.received_at[0] = max(time.monotonic() - age, self.earliest)
        arrivals.note_read(self.received_at[0])


def received_at(scope: Mapping[str, Any]) -> float:
    """Of the last bytes read on this request's connection. Under another server it is now."""
    stamps: list[float] | None = scope.get("state", {}).get(STATE_KEY)
    return stamps[0] if stamps else time.monotonic()
