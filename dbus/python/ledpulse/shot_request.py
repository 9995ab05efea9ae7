# SPDX-License-Identifier: MIT
"""What single shots and endless ones have in common."""

from typing import Any

from .bus import Call, Connection, OnReply
from .errors import Error, NoDaemon
from .request import Request
from .session import Session


class ShotRequest(Request):
    """Shots on a connection of their own. All of the methods here run on the worker.

    The daemon identifies a request's owner by its connection. With one connection for each request,
    Flash.Cancel(0) ends this request and no other, even if its id has not arrived.
    """

    def __init__(self, session: Session, led: str, path: str) -> None:
        super().__init__(session.worker, led)
        self._session = session
        self._path = path
        self._connection: Connection | None = None
        self._id = 0
        self._may_be_running = False

    def _connect(self, signal: str) -> None:
        if not self._connection:
            self._connection = Connection(self._worker, self._session.address, self._on_daemon)
            self._connection.listen(self._path, signal, self._on_signal)
            self._session.shot_requests.add(self)

    def _call(self, call: Call, on_reply: OnReply) -> None:
        assert self._connection
        self._connection.call(self._path, call, on_reply)

    def _request(self, call: Call, done: OnReply) -> None:
        """Ask for shots. The daemon sends the reply before any signal that has its id."""
        def on_reply(reply: Any) -> None:
            if not isinstance(reply, Error):
                self._id = reply[0]
            done(reply)

        self._id, self._may_be_running = 0, True
        self._call(call, on_reply)

    def _cancel(self, done: OnReply) -> None:
        if self._may_be_running:
            self._call(("Flash.Cancel", "u", self._id), done)
        else:
            done(None)

    def _end(self) -> None:
        self._cancel(self._on_cancelled)

    def _on_cancelled(self, reply: Any) -> None:
        if self._connection:
            self._connection.close()
        self._session.shot_requests.discard(self)
        self._ended.set(None if isinstance(reply, NoDaemon) else reply)

    def _on_daemon(self, is_there: bool) -> None:
        if not is_there:
            self._may_be_running = False
            self._on_lost(NoDaemon(f"{self._led}: ledpulsed or the bus went away"))

    def _on_signal(self, id_: int, *arguments: Any) -> None:
        raise NotImplementedError

    def _on_lost(self, error: NoDaemon) -> None:
        raise NotImplementedError
