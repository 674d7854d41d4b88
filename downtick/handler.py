from concurrent.futures import ThreadPoolExecutor
from typing import IO, Any

from asgiref.sync import sync_to_async
from django.core import signals
from django.core.exceptions import RequestAborted
from django.core.handlers.asgi import ASGIHandler
from django.db import close_old_connections
from django.http import HttpRequest, HttpResponseBase

# More than all the lanes admit at once. A thread is started only when none is idle.
_refresh_threads = ThreadPoolExecutor(32, thread_name_prefix="refresh")


class OneThreadHandler(ASGIHandler):
    """Runs a request's middleware and view in one visit to its thread.

    Every view here is synchronous. Django's own handler would pass between the event loop and that thread for each
    hook of each middleware, which costs a confirmation more than its queries do.
    """

    def __init__(self) -> None:
        self.load_middleware(is_async=False)

    async def handle(self, scope: Any, receive: Any, send: Any) -> None:
        """A whole room refreshes at once, so refreshes share a few threads, where any other request starts its own."""
        if scope["method"] != "GET" or (b"x-downtick-refresh", b"1") not in scope["headers"]:
            await super().handle(scope, receive, send)
            return
        try:
            body = await self.read_body(receive)
        except RequestAborted:
            return
        with body:
            response = await sync_to_async(self._refresh, thread_sensitive=False, executor=_refresh_threads)(
                scope, body
            )
        await self.send_response(response, send)
        if response.streaming:
            await sync_to_async(response.close)()

    def _refresh(self, scope: Any, body: IO[bytes]) -> HttpResponseBase:
        signals.request_started.send(sender=type(self), scope=scope)
        request, refusal = self.create_request(scope, body)
        response = refusal if request is None else self._respond(request)
        assert response is not None
        if not response.streaming:
            response.close()
        return response

    async def get_response_async(self, request: HttpRequest) -> HttpResponseBase:
        return await sync_to_async(self._respond)(request)

    def _respond(self, request: HttpRequest) -> HttpResponseBase:
        try:
            return self.get_response(request)
        finally:
            close_old_connections()  # Django would keep the connection until a slow reader has had the whole reply.
