# SPDX-License-Identifier: MIT
"""ledpulsectl, on a private bus."""

import json
import subprocess

from harness import LEDPULSECTL, PATIENCE, environment


class Ctl:
    def __init__(self, address, extra_environment=None):
        self.command = [LEDPULSECTL, "--bus", address]
        self.environment = environment(extra_environment)

    def spawn(self, *words, **options):
        return subprocess.Popen([*self.command, *words], env=self.environment, encoding="utf-8",
                                stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options)

    def __call__(self, *words, status=0, **options):
        """Return the output, or with another status than 0 the error."""
        process = self.spawn(*words, **options)
        output, error = process.communicate(timeout=PATIENCE)
        assert process.returncode == status, output + error
        return (error if status else output).strip()

    def json(self, *words):
        return json.loads(self("--json", *words))
