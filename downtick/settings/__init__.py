"""Settings come from the environment. With none, Downtick runs embedded: SQLite, and tasks in process."""

from downtick.settings.accounts import *  # noqa: F403
from downtick.settings.api import *  # noqa: F403
from downtick.settings.base import *  # noqa: F403
