from typing import Any

import psycopg
from django.db.backends.postgresql import base
from django.db.backends.utils import CursorWrapper
from psycopg_pool import ConnectionPool

LONGEST_SILENCE_SECONDS = 100


class BoundedConnection(psycopg.Connection[Any]):
    """A frozen server's system still answers keepalives, so only a limit of our own ends the wait for it."""

    def wait(self, *arguments: Any, **options: Any) -> Any:
        try:
            return super().wait(*arguments, **{"timeout": LONGEST_SILENCE_SECONDS, **options})
        except psycopg.OperationalError:
            if self.info.transaction_status == psycopg.pq.TransactionStatus.ACTIVE:
                self.pgconn.finish()  # The reply may yet come, and would be taken for that of the next query.
            raise


class DatabaseWrapper(base.DatabaseWrapper):
    pool: ConnectionPool | None  # Django's own property, which its type stubs lack.

    def __init__(self, settings_dict: dict[str, Any], *arguments: Any, **options: Any) -> None:
        if pool := settings_dict.get("OPTIONS", {}).get("pool"):
            pool["connection_class"] = BoundedConnection
        super().__init__(settings_dict, *arguments, **options)

    def planned_cursor(self) -> CursorWrapper:
        """The server plans each of its statements once for the connection. Django's own cursors send plain text."""
        self.ensure_connection()
        self.validate_thread_sharing()
        with self.wrap_database_errors:
            cursor = base.ServerBindingCursor(self.connection)  # type: ignore[attr-defined]
        return self.make_debug_cursor(cursor) if self.queries_logged else self.make_cursor(cursor)

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        """Drop dead connections at once. The pool's own check sleeps 1, 2, 4... seconds between them."""
        while True:
            connection = super().get_new_connection(conn_params)
            if not self.pool:
                return connection
            try:
                ConnectionPool.check_connection(connection)
            except psycopg.Error:
                connection.close()
                self.pool.putconn(connection)
            else:
                return connection
