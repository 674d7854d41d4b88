import argparse
import logging
import os

import uvicorn
from django.conf import settings
from django.core.management import call_command

from downtick.boot import start_service
from downtick.stamping import StampingProtocol

LARGEST_SOCKET_MESSAGE = 4096

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default=os.environ.get("DOWNTICK_HOST") or "127.0.0.1")
    parser.add_argument("--port", type=int, default=os.environ.get("DOWNTICK_PORT") or 8000)


def run(args: argparse.Namespace) -> int:
    os.environ.setdefault("DOWNTICK_URL", f"http://127.0.0.1:{args.port}")
    start_service()
    if settings.PRODUCTION:
        logger.info("Serving %s on port %s", settings.SITE_URL, args.port)
    else:
        call_command("migrate", verbosity=0)
        print(
            f"Downtick is at {settings.SITE_URL}/ and keeps its data in {settings.DATA_DIR}.\n"
            "For the first account, run: downtick manage create_manager EMAIL --name NAME\n"
            "For a ready auction with robot rivals, run `downtick demo` instead.",
            flush=True,
        )
    server(args.host, args.port).run()
    return 0


def server(host: str, port: int) -> uvicorn.Server:
    config = uvicorn.Config(
        "downtick.asgi:application",
        host=host,
        port=port,
        http=StampingProtocol,
        lifespan="on",
        log_config=None,
        log_level="warning",
        access_log=False,  # Invitation and reset links carry their secret in the path.
        proxy_headers=bool(settings.TRUSTED_PROXIES),
        forwarded_allow_ips=settings.TRUSTED_PROXIES,
        server_header=False,
        ws_max_size=LARGEST_SOCKET_MESSAGE,
        ws_per_message_deflate=False,  # A hint is a few dozen bytes, and a compressor takes 100 kB for each socket.
        timeout_keep_alive=75,  # Longer than the proxy's, so that it never sends a bid on a connection that is closing.
        timeout_graceful_shutdown=3,
    )
    return uvicorn.Server(config)
