"""The project itself: settings, URLs, ASGI, Celery, the `downtick` command and the demo."""

import aliases

aliases.keep(__name__)
