# SPDX-License-Identifier: MIT
"""dbus-broker on a private socket.

Its launcher insists on a listening socket from systemd, on the journal's socket, on a machine id
and on /usr/bin/dbus-broker. It gets them in a mount namespace of its own.
"""

import functools
import os
import socket
import subprocess
import threading
from pathlib import Path

UNPACKED = Path(__file__).resolve().parents[2] / "build/dbus-broker/usr/bin"
PROGRAMS = UNPACKED if UNPACKED.exists() else Path("/usr/bin")
UNSHARE = ["unshare", "--mount"] + (["--map-current-user", "--keep-caps"] if os.geteuid() else [])

LAUNCH = """
    mount -n -t tmpfs tmpfs /run
    mkdir -p /run/systemd/journal
    ln -s "$1/journal" /run/systemd/journal/socket
    if [ ! -s /etc/machine-id ]; then
        printf '%032d\\n' 1 >/run/machine-id
        mount -n --bind /run/machine-id /etc/machine-id
    fi
    mount -n --bind "$2" /usr/bin
    LISTEN_PID=$$ LISTEN_FDS=1 exec /usr/bin/dbus-broker-launch --config-file "$1/bus.conf" 3<&0 <&2
"""


@functools.cache
def obstacle():
    """Why it cannot run here, or None."""
    if not (PROGRAMS / "dbus-broker-launch").exists():
        return "there is no dbus-broker; ./run test fetches it"
    if not Path("/etc/machine-id").exists():
        return "dbus-broker needs /etc/machine-id"
    trial = subprocess.run([*UNSHARE, "mount", "-n", "-t", "tmpfs", "tmpfs", "/run"],
                           capture_output=True, text=True)
    return f"dbus-broker needs a mount namespace: {trial.stderr}" if trial.returncode else None


def launch(directory, environment):
    """Serve directory/bus as directory/bus.conf says. The broker ends with the process returned."""
    journal = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    journal.bind(str(directory / "journal"))
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(directory / "bus"))
        (directory / "bus").chmod(0o777)
        listener.listen(socket.SOMAXCONN)
        process = subprocess.Popen(
            [*UNSHARE, "sh", "-ec", LAUNCH, "sh", directory, PROGRAMS], stdin=listener,
            env=environment | {"DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={directory}/bus"})

    def discard_the_log():
        with journal:
            journal.settimeout(1)
            while process.poll() is None:
                try:
                    journal.recv(1)
                except TimeoutError:
                    continue

    threading.Thread(target=discard_the_log, daemon=True).start()
    return process
