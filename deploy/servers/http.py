"""Gunicorn, as Bandclock runs it."""

import gc
import logging
import socket
from typing import Any

from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from deploy.environment import CannotRun


def require_free_port(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        cause = (error.strerror or "no such address").partition(" (")[0]
        raise CannotRun(
            f"Cannot listen on {host} port {port}: {cause}. Choose another with --port or --host."
        ) from None


def address(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


class _OurLog(Logger):  # type: ignore[misc]
    def setup(self, cfg: Any) -> None:
        """Hand errors to the root logger, whose format leaves out paths."""
        self.loglevel = logging.getLogger().level
        self.error_log.propagate = True


class WebServer(BaseApplication):  # type: ignore[misc]
    def __init__(self, *, host: str, port: int, processes: int, threads: int) -> None:
        self._options = {
            "bind": address(host, port),
            "workers": processes,
            "worker_class": "deploy.servers.lanes.BidsFirstWorker",
            "threads": threads,
            "worker_connections": 4000,
            "backlog": 4096,
            "keepalive": 75,
            "graceful_timeout": 10,
            "logger_class": _OurLog,
            "control_socket_disable": True,
            "on_starting": _warm_up,
        }
        super().__init__()

    def load_config(self) -> None:
        for key, value in self._options.items():
            self.cfg.set(key, value)

    def load(self) -> Any:
        from deploy.wsgi import application

        return application


def _warm_up(_: object) -> None:
    """Import every view before the fork, so that no bidder's request pays for it."""
    from django.urls import get_resolver

    get_resolver().check()
    gc.freeze()
    # A request makes thousands of short-lived objects, and looking for cycles every 700 is wasted work.
    gc.set_threshold(20_000)
