# SPDX-License-Identifier: MIT
"""The two judges of a board file."""

import json
import subprocess

from harness import LEDPULSED, ROOT, environment

SCHEMA = json.loads((ROOT / "config/board.schema.json").read_text())


def check(path):
    return subprocess.run([LEDPULSED, "--config", path, "--check"],
                          capture_output=True, text=True, env=environment())
