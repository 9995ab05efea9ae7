# SPDX-License-Identifier: MIT
"""What the manual shows."""

import re


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)
