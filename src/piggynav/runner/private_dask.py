"""dask's servers as we start them: with no HTTP port, and behind keys that only this run holds.

Whoever can reach a scheduler can run code as its owner, and other users share even the loopback interface.
"""

from typing import Any

import distributed


class _WithoutHttp:
    """dask opens an HTTP port even with no dashboard, and has no setting against it."""

    http_server: Any

    def start_http_server(self, routes: Any, *address: Any, **options: Any) -> None:
        super().start_http_server([], "127.0.0.1:0")  # type: ignore[misc]
        self.http_server.stop()


class Scheduler(_WithoutHttp, distributed.Scheduler):
    pass


class Worker(_WithoutHttp, distributed.Worker):
    pass


def new_keys() -> distributed.Security:
    """A key and a certificate, in memory. Each end of a connection must show them to the other."""
    return distributed.Security.temporary()
