# SPDX-License-Identifier: MIT
"""One QEMU process, with the guest's control port and a qtest socket that drives its input pins.

Under -icount, the guest's clock advances by one nanosecond for each instruction, and jumps to the
next timer whenever the guest is idle. So load on the host does not stretch the times that the tests
measure, but those times say nothing about the speed of a real board.
"""

import socket
import subprocess
import time

KERNEL_ARGUMENTS = (
    "quiet", "panic=-1", "cryptomgr.notests", "audit=0", "lsm=capability", "init_on_alloc=0",
    "systemd.unit=board-test.service", "systemd.show_status=0",
)


class Stream:
    """A socket whose other end QEMU inherits. Each `deadline` is in time.monotonic()."""

    def __init__(self):
        self._socket, self.qemu_end = socket.socketpair()
        self._reader = self._socket.makefile("rb")

    def write(self, data, deadline):
        self._set_timeout(deadline)
        self._socket.sendall(data)

    def read(self, size, deadline):
        data = b""
        while len(data) < size:
            self._set_timeout(deadline)
            data += self._not_empty(self._reader.read1(size - len(data)))
        return data

    def read_words(self, deadline):
        self._set_timeout(deadline)
        return self._not_empty(self._reader.readline()).decode().split()

    def close(self):
        self._reader.close()
        self._socket.close()

    def _set_timeout(self, deadline):
        left = deadline - time.monotonic()
        if left <= 0:
            raise TimeoutError("timed out")
        self._socket.settimeout(left)

    @staticmethod
    def _not_empty(data):
        if not data:
            raise ConnectionError("QEMU has exited")
        return data


class Qemu:
    def __init__(self, machine, image, console_log):
        self._machine = machine
        self.control, self._qtest = Stream(), Stream()
        qemu_ends = {"control": self.control.qemu_end, "qtest": self._qtest.qemu_end}
        arguments = (f"console={machine.console}", f"board_control=/dev/{machine.control}",
                     *KERNEL_ARGUMENTS, *machine.kernel_arguments)
        command = [
            # --pdeathsig ends QEMU if this process is killed before it can call stop().
            "setpriv", "--pdeathsig=KILL", *machine.qemu,
            "-accel", "tcg", "-icount", "shift=0,sleep=off",
            "-display", "none", "-monitor", "none", "-nic", "none", "-no-reboot",
            "-kernel", image.kernel, "-dtb", image.dtb, "-initrd", image.initramfs,
            "-append", " ".join(arguments),
            "-chardev", "stdio,id=console,signal=off",
            "-object", "qtest,id=pins,chardev=qtest,log=none",
        ]
        for name, end in qemu_ends.items():
            command += ["-chardev", f"socket,id={name},fd={end.fileno()}"]
        for name in machine.uarts:
            command += ["-serial", f"chardev:{name}"]
        with open(console_log, "wb") as log:
            self._process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=log,
                pass_fds=[end.fileno() for end in qemu_ends.values()])
        for end in qemu_ends.values():
            end.close()

    def set_input(self, offset, level, deadline):
        """Drive a pin of the machine's chip from outside."""
        if not self._machine.input_device:
            raise ValueError(f"QEMU's {self._machine.name} has no input pins")
        if not 0 <= offset < 32:  # QEMU would abort
            raise ValueError(f"{self._machine.chip} has no line {offset}")
        request = f"set_irq_in {self._machine.input_device} unnamed-gpio-in {offset} {level}\n"
        self._qtest.write(request.encode(), deadline)
        if (reply := self._qtest.read_words(deadline)) != ["OK"]:
            raise ValueError(f"QEMU answered {reply} to {request}")

    def stop(self):
        self._process.kill()
        self._process.wait(timeout=30)
        self.control.close()
        self._qtest.close()
