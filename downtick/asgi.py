from downtick.boot import start_service

start_service()

from channels.auth import AuthMiddlewareStack  # noqa: E402
from channels.routing import ProtocolTypeRouter, URLRouter  # noqa: E402

from backbone.lifespan import lifespan  # noqa: E402
from downtick.gate import Gate  # noqa: E402
from downtick.handler import OneThreadHandler  # noqa: E402
from downtick.operations.metrics import counting_sockets  # noqa: E402
from downtick.urls import socket_patterns  # noqa: E402
from downtick.visits import Lanes  # noqa: E402

application = ProtocolTypeRouter(
    {
        "http": Gate(Lanes(OneThreadHandler())),
        "websocket": Gate(counting_sockets(AuthMiddlewareStack(URLRouter(socket_patterns)))),
        "lifespan": lifespan,
    }
)
