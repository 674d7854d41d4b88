import argparse
import os

import uvicorn

LARGEST_SOCKET_MESSAGE = 4096


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=8000)


def run(args: argparse.Namespace) -> int:
    server(args.host, args.port).run()
    return 0


def server(host: str, port: int) -> uvicorn.Server:
    proxies = os.environ.get("DOWNTICK_TRUSTED_PROXIES", "")
    config = uvicorn.Config(
        "downtick.asgi:application",
        host=host,
        port=port,
        lifespan="on",
        log_level="warning",
        access_log=False,  # Invitation and reset links carry their secret in the path.
        proxy_headers=bool(proxies),
        forwarded_allow_ips=proxies,
        server_header=False,
        ws_max_size=LARGEST_SOCKET_MESSAGE,
        timeout_graceful_shutdown=3,
    )
    return uvicorn.Server(config)
