# SPDX-License-Identifier: MIT
"""Write traced lines as a Value Change Dump, for `ledpulsectl decode` or a waveform viewer."""

from kernel_trace import Write


def write_vcd(path, trace, signals):
    """Write the lines of `signals`, a dict from name to Line.

    Times stay those of the trace, so they can be compared with marks. A line has no value before
    its first write. The dump lasts until the trace's last event, so that a final level has a width.
    The comment "every edge" tells `ledpulsectl decode` that the times are exact, not sampled.
    """
    codes = {line: chr(ord("!") + index) for index, line in enumerate(signals.values())}
    rows = ["$comment every edge $end", "$timescale 1 ns $end", "$scope module board $end"]
    rows += [f"$var wire 1 {codes[line]} {name} $end" for name, line in signals.items()]
    rows += ["$upscope $end", "$enddefinitions $end"]

    now, levels = None, {}
    for write in trace.of(Write):
        if write.line in codes and levels.get(write.line) != write.level:
            if write.time_ns != now:
                now = write.time_ns
                rows.append(f"#{now}")
            levels[write.line] = write.level
            rows.append(f"{write.level}{codes[write.line]}")
    if trace and trace[-1].time_ns != now:
        rows.append(f"#{trace[-1].time_ns}")
    path.write_text("\n".join(rows) + "\n")
