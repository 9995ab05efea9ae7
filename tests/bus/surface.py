# SPDX-License-Identifier: MIT
"""What users may rely on, read from the built programs and from the checkout as lists of facts.

A fact is one line of text, such as "ledpulsectl set --fade". Each states as little as it can, so
that a new flag, key or argument adds facts and changes none. Releases have pinned facts that quote
the commands below, so add to those lists, but do not change or remove an entry.

Run as a script, this file pins a release; test_compatibility.py says how.
"""

import dis
import enum
import importlib
import inspect
import json
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import typing
import xml.etree.ElementTree as ElementTree
from contextlib import contextmanager
from pathlib import Path

from harness import (LEDPULSECTL, LEDPULSED, PATIENCE, PERMISSIVE, Client, Daemon, Group,
                     PrivateBus, environment, write_board)

# Most commands run on this board, which has an object for every D-Bus interface.
BOARD = {
    "leds": [
        {"name": "lcd", "chip": "stld20cp1", "lines": {"dm": "GPIO17"}, "r_led_ohms": 24.3},
        {"name": "camera", "chip": "stld20cp1-flash", "r_torch_ohms": 7800, "r_flash_ohms": 2700,
         "lines": {"tf": "GPIO27", "sel": "GPIO22", "trigger": "GPIO25"},
         # With so large a budget, no shot is refused because of an earlier one.
         "flash_max_timeout_us": 60000000, "flash_max_duty_percent": 25},
        {"name": "keypad", "chip": "zled7022", "function": "kbd_backlight",
         "lines": {"en": "GPIO23"}},
        {"name": "panel", "chip": "g5920", "lines": {"en": "GPIO24"}},
        {"name": "rgb", "chip": "multicolor", "restore": True, "components": [
            {"color": "red", "chip": "g5920", "lines": {"en": "GPIO12"}},
            {"color": "green", "chip": "g5920", "lines": {"en": "GPIO13"}},
            {"color": "blue", "chip": "g5920", "lines": {"en": "GPIO14"}}]},
    ],
    "groups": [{"name": "alarm", "priority": 50, "leds": {"panel": {"brightness": 32}}}],
}

# A daemon serves on BUS and on DENYING, whose policy forbids changes. NOWHERE is no bus at all.
STATUS_COMMANDS = [
    "ledpulsed --version", "ledpulsed --chek", "ledpulsed --config /nonexistent --check",
    "ledpulsed --config BOARD --check", "ledpulsed --config BOARD --simulate --flash-off",
    "ledpulsed --config BOARD --simulate --bus BUS",
    "ledpulsed --config BOARD --simulate --bus NOWHERE",
    "ledpulsed --config /nonexistent --simulate --bus BUS",
    "ledpulsed --config CAPTURE --simulate --bus BUS",
    "ledpulsectl --bus BUS set lcd 3", "ledpulsectl --bus BUS set lcd 12",
    "ledpulsectl --bus BUS sit", "ledpulsectl --bus BUS get nothing",
    "ledpulsectl --bus BUS group nothing on", "ledpulsectl --bus BUS color lcd red",
    "ledpulsectl --bus BUS --json list --names",
    "ledpulsectl --bus BUS flash camera --at 1ns", "ledpulsectl --bus NOWHERE list",
    "ledpulsectl --bus DENYING set lcd 3", "ledpulsectl decode /nonexistent --chip g5920",
]
# These run on the release's own raspberry-pi.json.
TEXT_COMMANDS = [
    "list --names", "set lcd 4", "get lcd", "get lcd --percent", "get lcd --current",
    "group --names",
]
# The order matters: `list` and `info` show the keys of a claim only while there is one.
JSON_COMMANDS = [
    "claim lcd busy 5", "claim lcd", "list", "info", "info lcd", "info camera",
    "info rgb", "release lcd other", "release lcd busy", "get lcd", "set lcd 4", "resync lcd",
    "color rgb orange", "color rgb", "group alarm on", "group", "group alarm", "group alarm off",
    "blank lcd on", "blank lcd", "blank lcd off", "trigger keypad timer", "trigger keypad",
    "torch camera on", "torch camera", "torch camera off", "flash camera --duration 100ms",
    "flash camera --in 30s --no-wait", "flash camera stop", "doctor --config /nonexistent",
    "decode CAPTURE --chip g5920",
]
# These run until Ctrl-C. Each entry has the command, another command to run once the first has
# printed a line, and a word to wait for in a later line before Ctrl-C.
INTERRUPTED_JSON_COMMANDS = [
    ("monitor lcd", "blank lcd on", "blanked"),
    ("monitor camera", "flash camera --duration 10ms", "strobed"),
    ("monitor rgb", None, None),
    ("flash camera --in 30s", None, None),
    ("flash camera arm", None, None),
    ("flash camera follow --duration 1ms", None, None),
    ("flash camera repeat --duration 1ms --period 20ms", None, "strobed"),
    ("torch camera hold", None, None),
    ("claim lcd held --hold", None, None),
]
# These leave a level, a last lit level and a colour in the state file.
STATE_COMMANDS = ["set lcd 3", "set keypad 9", "set keypad 0", "set panel 20", "color rgb orange"]

# A G5920 is woken, and gets a low that is too long.
CAPTURE = """$timescale 1us $end $var wire 1 ! en $end $enddefinitions $end
#0 0! #1000 1! #1010 0! #1045 1! #3000 1!
"""
DENYING_POLICY = PERMISSIVE + """
  <policy context="default"> <deny send_interface="io.ledpulse1.Led"/> </policy>
"""
# Only the methods of Flash create these, so their constructors are private.
CREATED_BY_THE_MODULE = {"Frame", "Repeating", "Strobing", "Video"}


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, env=environment(),
                          timeout=PATIENCE)


class Service:
    """A daemon with simulated chips, on a private bus."""

    def __init__(self, directory, address, daemon):
        self.directory, self.address, self.daemon = directory, address, daemon
        self.client = Client(address)
        (directory / "capture.vcd").write_text(CAPTURE)
        self.placeholders = {
            "ledpulsed": LEDPULSED, "ledpulsectl": LEDPULSECTL, "BUS": address,
            "BOARD": directory / "board.json", "CAPTURE": directory / "capture.vcd",
            "NOWHERE": f"unix:path={directory}/nowhere",
        }

    def words(self, command):
        return [self.placeholders.get(word, word) for word in command.split()]

    def ctl(self, command):
        return run(*self.words(f"ledpulsectl --bus BUS {command}"))


@contextmanager
def serving(board=BOARD, policy=PERMISSIVE):
    with tempfile.TemporaryDirectory(prefix="ledpulse-") as name:
        directory = Path(name)
        bus = PrivateBus(directory, policy)
        daemon = Daemon([LEDPULSED, "--simulate", "--config", write_board(directory, board),
                         "--bus", bus.address, "--state-dir", directory],
                        directory / "log", {"RUNTIME_DIRECTORY": name})
        try:
            daemon.wait_until_serving()
            service = Service(directory, bus.address, daemon)
            yield service
            service.client.close()
        finally:
            daemon.stop()
            bus.close()


def dbus_members(client):
    for target in (None, "camera", "rgb", Group("alarm")):
        for interface in ElementTree.fromstring(client.call(target, "Introspectable.Introspect")):
            for member in interface if interface.get("name", "").startswith("io.") else ():
                name = f"{member.tag} {interface.get('name')}.{member.get('name')}"
                if member.tag == "property":
                    # Making a property writable is an addition.
                    for access in ("read", member.get("access")):
                        yield f"{name} {member.get('type')} {access}"
                else:
                    yield " ".join([name, *(f"{each.get('direction', 'out')}:{each.get('type')}"
                                            for each in member.iter("arg"))])


def flags():
    def of(*command):
        # Only the start of a line counts, because a description may mention another flag.
        listed = re.findall(r"^ +((?:-[a-z-]+,? *)+)", run(*command, "--help").stdout, re.M)
        return re.findall(r"[a-z-]+", " ".join(listed))

    yield from (f"ledpulsed {flag}" for flag in of(LEDPULSED))
    yield from (f"ledpulsectl {flag}" for flag in of(LEDPULSECTL))
    for verb in re.findall(r"^  ([a-z]+)  ", run(LEDPULSECTL, "--help").stdout, re.M):
        yield from (f"ledpulsectl {verb} {flag}" for flag in of(LEDPULSECTL, verb))


def keys_in(value, path=""):
    """Yield the path and the type of everything in a JSON value."""
    if isinstance(value, dict):
        for key, member in value.items():
            yield from keys_in(member, f"{path}.{key}")
    elif isinstance(value, list):
        yield f"{path or '.'} list"
        for member in value:
            yield from keys_in(member, f"{path}[]")
    else:
        yield f"{path or '.'} {'number' if type(value) in (int, float) else type(value).__name__}"


def event_of(line):
    value = json.loads(line)
    return value.get("event") if isinstance(value, dict) else None


def json_facts(command, lines):
    for line in lines:
        for key in keys_in(json.loads(line)):
            yield f"{command}: {key}"
            if event := event_of(line):
                yield f"{command}: event {event} has {key}"


def run_until_interrupted(service, command, meanwhile, awaited):
    """Return the exit status and the lines of output."""
    with subprocess.Popen(service.words(f"ledpulsectl --bus BUS --json {command}"), text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                          env=environment()) as process:
        timeout = threading.Timer(PATIENCE, process.kill)
        timeout.start()
        try:
            lines = [process.stdout.readline()]
            if meanwhile:
                service.ctl(meanwhile)
            if awaited:
                lines.append(next((line for line in process.stdout if awaited in line), ""))
            process.send_signal(signal.SIGINT)
            # The daemon merges changes, so the keys of any other "changed" event depend on timing.
            lines += [line for line in process.stdout if event_of(line) != "changed"]
            return process.wait(), list(filter(None, lines))
        finally:
            timeout.cancel()
            process.kill()


def json_output(service):
    for command in JSON_COMMANDS:
        yield from json_facts(command, service.ctl(f"--json {command}").stdout.splitlines())
    for command, *steps in INTERRUPTED_JSON_COMMANDS:
        status, lines = run_until_interrupted(service, command, *steps)
        yield f"{command}: exits with {status} on Ctrl-C"
        yield from json_facts(command, lines)


def schema_facts(schema, node, path="board", references=()):
    """Yield the path of each key, with its types, its allowed words and its default."""
    # The components of an LED are LEDs, so a reference that is being followed is not followed anew.
    if "$ref" in node and node["$ref"] not in references:
        definition = schema["$defs"][node["$ref"].removeprefix("#/$defs/")]
        yield from schema_facts(schema, definition, path, (*references, node["$ref"]))
    types = node.get("type", [])
    for name in [types] if isinstance(types, str) else types:
        yield f"{path} {name}"
        if name == "number":
            yield f"{path} integer"
    for value in [node["const"]] if "const" in node else node.get("enum", []):
        yield f"{path} may be {json.dumps(value)}"
    if "default" in node:
        yield f"{path} defaults to {json.dumps(node['default'])}"

    children = [(f".{key}", child) for key, child in node.get("properties", {}).items()]
    children += [("[]", node.get("items")), (".*", node.get("additionalProperties"))]
    children += [("", child) for key in ("oneOf", "anyOf", "allOf") for child in node.get(key, [])]
    for step, child in children:
        if isinstance(child, dict):
            yield from schema_facts(schema, child, path + step, references)


def names_that_the_daemon_reads(directory):
    """Put an unknown name in each place of a board file. The daemon then lists those it knows."""
    unknown = "z" * 20
    bad = {unknown: 1}
    led = {"name": "a", "chip": "g5920", "lines": {"en": "A"}}
    flash = {"name": "a", "chip": "gpio-flash", "lines": {"en": "A"}}
    boards = [
        ("board key", bad),
        ("realtime key", {"realtime": bad}),
        ("supply key", {"supplies": [bad]}),
        ("chip key", {"chips": {"a": bad}}),
        ("group key", {"leds": [led], "groups": [bad]}),
        ("LED key", {"leds": [bad]}),
        ("line key", {"leds": [led | {"lines": {"en": {"name": "A"} | bad}}]}),
        ("line key", {"leds": [led | {"dimming": "pwm", "lines": {"en": {"pwm": "p"} | bad}}]}),
        ("uleds key", {"leds": [led | {"uleds": bad}]}),
        ("interlock key", {"leds": [flash | {"interlocks": [bad]}]}),
        ("built-in chip", {"leds": [led | {"chip": unknown}]}),
    ]
    for kind, board in boards:
        message = run(LEDPULSED, "--check", "--config", write_board(directory, board)).stderr
        names = re.search(r"choose from: (.*)", message)
        assert names, f"the daemon lists no {kind}: {message}"
        yield from (f"{kind} {name}" for name in names[1].split(", "))


def python_functions(module):
    """Yield the name and the signature of each public function, constructor and method."""
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.isfunction(value):
            yield name, inspect.signature(value)
        elif inspect.isclass(value) and not issubclass(value, enum.Enum):
            has_constructor = inspect.isfunction(value.__init__) or issubclass(value, tuple)
            if has_constructor and name not in CREATED_BY_THE_MODULE:
                yield name, inspect.signature(value)
            for method_name, method in inspect.getmembers(value, inspect.isfunction):
                if not method_name.startswith("_"):
                    # Binding the method removes `self` from its signature.
                    yield f"{name}.{method_name}", inspect.signature(method.__get__(object()))


def python_attributes(cls):
    """Return the public names of a class, with the attributes that its constructors assign."""
    names = set()
    for base in cls.__mro__:
        if base.__module__.startswith("ledpulse"):
            names.update(vars(base))
            if inspect.isfunction(base.__init__):
                names.update(each.argval for each in dis.get_instructions(base.__init__)
                             if each.opname == "STORE_ATTR")
    return {name for name in names if not name.startswith("_") or name in ("__enter__", "__exit__")}


def python_facts(module):
    for name in module.__all__:
        yield name
        value = getattr(module, name)
        if inspect.isclass(value) and issubclass(value, enum.Enum):
            yield from (f"{name}.{member.name} is {member.value!r}" for member in value)
        elif inspect.isclass(value):
            yield from (f"{name} derives from {base.__name__}" for base in value.__mro__[1:-1]
                        if base.__module__ == "builtins" or base.__name__ in module.__all__)
            for attribute in python_attributes(value):
                yield f"{name}.{attribute}"
                if getattr(getattr(value, attribute, None), "fset", None):
                    yield f"{name}.{attribute} can be set"

    for name, signature in python_functions(module):
        yield f"{name}()"
        for position, parameter in enumerate(signature.parameters.values()):
            if parameter.kind is parameter.VAR_KEYWORD:
                yield f"{name}() takes any keyword"
            if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
                yield f"{name}() takes {parameter.name} at position {position}"
            if parameter.kind in (parameter.KEYWORD_ONLY, parameter.POSITIONAL_OR_KEYWORD):
                yield f"{name}() takes {parameter.name} by keyword"
            if parameter.default is not parameter.empty:
                yield f"{name}() defaults {parameter.name} to {parameter.default!r}"
            if typing.get_origin(parameter.annotation) is typing.Literal:
                yield from (f"{name}() takes {parameter.name}={word!r}"
                            for word in typing.get_args(parameter.annotation))


def required_python_arguments(module):
    """These are kept apart from the facts, because here it is an addition that breaks callers."""
    return {name: [each.name for each in signature.parameters.values()
                   if each.default is each.empty
                   and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
            for name, signature in python_functions(module)}


def written_state():
    """Return the state file that the daemon writes for BOARD after STATE_COMMANDS."""
    with serving() as service:
        for command in STATE_COMMANDS:
            result = service.ctl(command)
            assert result.returncode == 0, result.stderr
        assert service.daemon.stop() == 0, service.daemon.log()
        return (service.directory / "state.json").read_text()


def example_board_facts(release):
    """Return the facts, by kind, that come from running the example boards of a release."""
    constants = ["Chip", "Function", "Color", "MaxBrightness", "LevelsMicroamps", "Scale"]
    facts = set()
    for board in release.glob("boards/*.json"):
        with serving(board) as service:
            objects = service.client.call(None, "ObjectManager.GetManagedObjects")
        for path, interfaces in objects.items():
            facts.update(f"{board.name} {path} has {name}" for name in interfaces
                         if name.startswith("io."))
            if led := interfaces.get("io.ledpulse1.Led"):
                facts.update(f"{board.name} {path} {name} {led[name][1]}" for name in constants)
                facts.update(f"trigger {name}" for name in led["Triggers"][1])
    with serving(release / "boards/raspberry-pi.json") as service:
        text = [f"{each}: {service.ctl(each).stdout}" for each in TEXT_COMMANDS]
    return {"boards": sorted(facts), "text": sorted(text)}


def read_surface(checkout, module):
    """Return the facts, by kind, that do not depend on a release's example boards."""
    schema = json.loads((checkout / "config/board.schema.json").read_text())
    with serving() as service, serving(policy=DENYING_POLICY) as denying:
        service.placeholders["DENYING"] = denying.address
        surface = {
            "members": list(dbus_members(service.client)),
            "flags": list(flags()),
            "statuses": [f"{each}: {run(*service.words(each)).returncode}"
                         for each in STATUS_COMMANDS],
            "json": list(json_output(service)),
            "schema": list(schema_facts(schema, schema)),
            "board_names": list(names_that_the_daemon_reads(service.directory)),
            "python": list(python_facts(module)),
        }
    surface["state"] = list(keys_in(json.loads(written_state())))
    return {kind: sorted(set(facts)) for kind, facts in surface.items()}


def pin(checkout, release):
    sys.path.insert(0, str(checkout / "dbus/python"))
    module = importlib.import_module("ledpulse")

    release.mkdir()  # This fails for a release that is already pinned.
    shutil.copytree(checkout / "config/boards", release / "boards", copy_function=shutil.copyfile)
    (release / "state.json").write_text(written_state())
    surface = read_surface(checkout, module) | example_board_facts(release)
    for name, content in (("surface.json", surface),
                          ("required_arguments.json", required_python_arguments(module))):
        (release / name).write_text(json.dumps(content, indent=1) + "\n")


if __name__ == "__main__":
    pin(Path(sys.argv[1]), Path(sys.argv[2]))
