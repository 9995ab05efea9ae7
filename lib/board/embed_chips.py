#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Turn config/chips/*.json into C++, so that the built-in chips need no files at run time.

Usage: embed_chips.py DIRECTORY OUTPUT DEPFILE
"""

import sys
from pathlib import Path

TEMPLATE = """#include "board/catalog.h"

std::span<const ledpulse::board::BuiltInChip> ledpulse::board::builtInChips()
{{
    static constexpr BuiltInChip chips[] = {{
{entries}    }};
    return chips;
}}
"""


def literal(data: bytes) -> str:
    escaped = "".join(f"\\{byte:03o}" for byte in data)
    return f'{{"{escaped}", {len(data)}}}'


def main(directory: Path, output: Path, depfile: Path) -> None:
    files = sorted(directory.glob("*.json"))
    entries = "".join(
        f"        {{{literal(file.stem.lower().encode())}, {literal(file.read_bytes())}}},\n"
        for file in files
    )
    output.write_text(TEMPLATE.format(entries=entries))

    # The directory is listed too, so that a new file is noticed.
    sources = " ".join(str(path).replace(" ", "\\ ") for path in [directory, *files])
    depfile.write_text(f"{output}: {sources}\n")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
