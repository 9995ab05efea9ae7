# SPDX-License-Identifier: MIT
"""Keeps a private bus full of reads for the daemon, until stdin ends.

Usage: read_flood.py ADDRESS UID CONNECTIONS reading|deaf
"""

import contextlib
import itertools
import os
import select
import struct
import sys

from jeepney import AuthenticationError, DBusErrorResponse, MessageFlag

from harness import SERVICE, Client

READS = [
    (None, "ObjectManager.GetManagedObjects"), ("lcd", "Introspectable.Introspect"),
    ("lcd", "Properties.GetAll", "s", ""), (None, "Peer.Ping"), (None, "Peer.GetMachineId"),
    ("lcd", "Properties.Get", "ss", f"{SERVICE}.Led", "LevelsMicroamps"),
    ("lcd", "Properties.Get", "ss", f"{SERVICE}.Led", "x" * 2000), (None, "Peer.Unknown", "u", 1),
]
BATCHES_BEFORE_READY = 200


def flood(address, connections, reading):
    clients = [Client(address) for _ in range(connections)]
    calls = [clients[0].message(*read) for read in READS * 10]
    calls[-1].header.flags = calls[0].header.flags = MessageFlag.no_reply_expected
    templates = [call.serialise(1) for call in calls]
    serials = itertools.count(100)

    for turn in itertools.count():
        if turn == BATCHES_BEFORE_READY:
            print("flooding", flush=True)
        if select.select([sys.stdin], [], [], 0)[0]:
            return
        index = turn % connections
        socket = clients[index].connection.sock
        try:
            socket.sendall(b"".join(
                each[:8] + struct.pack("<I", next(serials)) + each[12:] for each in templates))
            while reading and select.select([socket], [], [], 0)[0] and socket.recv(1 << 20):
                pass
        except OSError:
            # dbus-broker throws out a client whose replies pile up, and turns a new one away
            # while its user is over the quota.
            clients[index].close()
            with contextlib.suppress(OSError, AuthenticationError, DBusErrorResponse):
                clients[index] = Client(address)


if __name__ == "__main__":
    os.setgroups([])
    os.setgid(int(sys.argv[2]))
    os.setuid(int(sys.argv[2]))
    flood(sys.argv[1], int(sys.argv[3]), sys.argv[4] == "reading")
