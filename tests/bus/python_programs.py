# SPDX-License-Identifier: MIT
"""Programs that use the Python module, for test_python_processes.py to run and to watch."""

import atexit
import contextlib
import json
import multiprocessing
import os
import random
import signal
import subprocess
import sys
import threading
import time
from collections import Counter

import ledpulse

PATIENCE = 30


def wait_for_the_test(ready=None):
    if ready:
        ready.send(None)
    os.read(TEST, 1)


def outlived_by_children():
    flash.torch()
    status.claim("mine", 1, brightness=1)
    flash.follow(duration_us=100)
    pids = [subprocess.Popen(["cat"], close_fds=False).pid, os.fork()]
    if not pids[-1]:
        return wait_for_the_test()
    for method in ("fork", "spawn"):
        mine, theirs = multiprocessing.Pipe()
        child = multiprocessing.get_context(method).Process(target=use_torch, args=(flash, theirs))
        child.start()
        mine.recv()
        pids.append(child.pid)
    print(json.dumps(pids), flush=True)
    wait_for_the_test()


def use_torch(flash, ready):
    flash.torch().close()
    wait_for_the_test(ready)


def child_leaves_the_block():
    with flash.torch(), status.claim("mine", 1, brightness=1), flash.follow(duration_us=100):
        for leave in (sys.exit, lambda: None):
            if not (pid := os.fork()):
                flash.torch()
                return leave()
            assert os.waitpid(pid, 0)[1] == 0
        print(0, flush=True)
        wait_for_the_test()


def ends_lights_at_exit():
    """Neither light would end with the process. Only a finalizer ends the trigger."""
    def generator():
        with status.trigger("default-on"):
            yield

    global suspended
    next(suspended := generator())
    flash.on()
    atexit.register(flash.off)
    print("lit", flush=True)
    wait_for_the_test()


def pool_beside_a_busy_thread():
    def keep_busy():
        while not is_done:
            flash.follow(duration_us=100).close()

    is_done = False
    thread = threading.Thread(target=keep_busy, daemon=True)
    with flash.torch():
        thread.start()
        with multiprocessing.get_context("fork").Pool(2, maxtasksperchild=1) as pool:
            assert pool.map(hold_briefly, [flash] * 4, chunksize=1) == [1] * 4
        is_done = True
        thread.join()


def hold_briefly(flash):
    with flash.torch():
        return flash.brightness


def wait_until_dark():
    """Wait until the torch, the claim and all shots have ended, and return the time."""
    deadline = time.monotonic() + PATIENCE
    while True:
        if not (flash.brightness or status.actual_brightness or flash._session.shot_requests):
            # These two reply once all that was asked before has been written, and end nothing.
            status.release("none")
            with contextlib.suppress(ledpulse.Busy):
                flash.follow(duration_us=100).close()
                if not flash.brightness and not status.actual_brightness:
                    return time.monotonic_ns()
        assert time.monotonic() < deadline, "a light was left behind"


def lights():
    return {"hold": lambda: flash.torch(), "on": lambda: flash.torch(ms=600_000),
            "claim": lambda: status.claim("mine", 1, brightness=1),
            "follow": lambda: flash.follow(duration_us=100),
            "strobe": lambda: contextlib.nullcontext(flash.strobe(duration_us=500))}


def interrupted_without_reply():
    """Ctrl-C is pressed again and again, so each call is also interrupted while it cleans up."""
    def interrupt(*_):
        if is_calling:
            raise KeyboardInterrupt

    print("ready", flush=True)
    wait_for_the_test()
    is_calling = False
    signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, 0.03, 0.03)
    for light in (*lights().values(), lambda: flash.strobe(duration_us=60_000_000)):
        try:
            is_calling = True
            light()
            sys.exit("the frozen daemon has replied")
        except KeyboardInterrupt:
            is_calling = False
    signal.setitimer(signal.ITIMER_REAL, 0)
    print("interrupted", flush=True)
    wait_for_the_test()
    wait_until_dark()
    print("dark", flush=True)
    wait_for_the_test()


def random_interrupts(seed, rounds):
    """A timer's signal raises KeyboardInterrupt at some moment of a `with` statement."""
    rng, counts, dark_ns, usual_s = random.Random(seed), Counter(), [], {}
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    for name, light in lights().items():
        began = time.monotonic()
        with light():
            pass
        usual_s[name] = time.monotonic() - began

    for _ in range(rounds):
        name, light = rng.choice(list(lights().items()))
        is_over = False
        try:
            signal.setitimer(signal.ITIMER_REAL, 1e-6 + rng.random() * usual_s[name])
            with light():
                pass
            is_over = True
            for _ in range(100 * PATIENCE):
                time.sleep(0.01)
            sys.exit("an interrupt was swallowed")
        except KeyboardInterrupt:
            counts["signals"] += 1
            counts["after the block" if is_over else name] += 1
        dark_ns.append(wait_until_dark())
    print(json.dumps({**counts, "dark_ns": dark_ns}))


def random_handlers(seed, rounds):
    """A signal handler and a second thread call the module while the main thread does."""
    def use(light):
        with contextlib.suppress(ledpulse.Busy, ledpulse.Ended), light():
            pass

    def handler(*_):
        counts["signals"] += 1
        try:
            action()
        except ledpulse.Error as error:
            sys.exit(f"the handler's call has failed: {error!r}")
        handled.append(None)

    rng, counts, dark_ns, handled = random.Random(seed), Counter(), [], []
    choices = list(lights().values())
    signal.signal(signal.SIGALRM, handler)
    for round_ in range(rounds):
        mine, theirs, handlers = rng.choices(choices, k=3)
        action = rng.choice([flash.off, flash.stop, flash.cancel, lambda: use(handlers)])
        thread = threading.Thread(target=lambda: (use(theirs), counts.update(["threads"])))
        thread.start()
        signal.setitimer(signal.ITIMER_REAL, 1e-6 + rng.random() * 0.003)
        deadline = time.monotonic() + PATIENCE
        while len(handled) <= round_:
            assert time.monotonic() < deadline, "the handler has not run"
            use(mine)
        thread.join()
        dark_ns.append(wait_until_dark())
    assert counts["threads"] == rounds
    print(json.dumps({**counts, "dark_ns": dark_ns}))


# multiprocessing gives a child another sys.stdin, but leaves this descriptor open.
TEST = 0

if __name__ == "__main__":
    flash, status = ledpulse.Flash("camera"), ledpulse.Led("status")
    globals()[sys.argv[1]](*map(int, sys.argv[2:]))
