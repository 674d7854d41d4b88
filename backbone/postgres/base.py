from typing import Any

import psycopg
from django.db.backends.postgresql import base
from psycopg_pool import ConnectionPool


class DatabaseWrapper(base.DatabaseWrapper):
    pool: ConnectionPool | None  # Django's own property, which its type stubs lack.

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
