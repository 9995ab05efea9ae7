# SPDX-License-Identifier: MIT
"""As much of systemd-logind as the daemon talks to."""

import socket

from jeepney import DBusAddress, HeaderFields, message_bus, new_error, new_method_return, new_signal

from harness import PATIENCE

ALLOW_REPLACEMENT, REPLACE_EXISTING = 1, 2


class Logind:
    NAME = "org.freedesktop.login1"

    def __init__(self, client):
        self.connection = client.connection
        self._calls = []
        # Not through the client, which would throw away a call that overtakes the reply.
        self.connection.send(
            message_bus.RequestName(self.NAME, ALLOW_REPLACEMENT | REPLACE_EXISTING))
        self._next("NameAcquired", self.NAME)

    def grant_lock(self):
        """Return a socket that reads as ended once the daemon has let go of the lock."""
        call = self._next("Inhibit", "sleep")
        assert call.body[3] == "delay"
        ours, theirs = socket.socketpair()
        with theirs:
            self.connection.send(new_method_return(call, "h", (theirs,)))
        ours.settimeout(PATIENCE)
        return ours

    def refuse_lock(self, reason):
        call = self._next("Inhibit", "sleep")
        self.connection.send(new_error(call, "org.freedesktop.DBus.Error.Failed", "s", (reason,)))

    def say_if_sleeping(self, sleeping):
        call = self._next("Get", "PreparingForSleep")
        self.connection.send(new_method_return(call, "v", (("b", sleeping),)))

    def announce(self, sleeping):
        self.connection.send(self.announcement(sleeping))

    @classmethod
    def announcement(cls, sleeping):
        emitter = DBusAddress("/org/freedesktop/login1", interface=f"{cls.NAME}.Manager")
        return new_signal(emitter, "PrepareForSleep", "b", (sleeping,))

    def _next(self, member, argument):
        while True:
            for call in self._calls:
                if call.header.fields.get(HeaderFields.member) == member and argument in call.body:
                    self._calls.remove(call)
                    return call
            self._calls.append(self.connection.receive(timeout=PATIENCE))
