# SPDX-License-Identifier: MIT
"""The chips as their datasheets give them, written apart from the product's own receivers.

Each function takes (ns, level) edges that start with the line low, and a time by which the chip
must have settled. It returns the current in microamps or the code, or None if that is undefined.
"""

from sanitizers import G5920_MAX_US, ZLED7022_MAX_US

STLD20CP1 = [20000 * percent // 100 for percent in (100, 90, 80, 70, 60, 50, 40, 30, 20, 10, 5)]
ZLED7022 = [20000, 17000, 14000, 12000, 10000, 8600, 7000, 6000, 5000, 4200, 3600, 3000, 2400, 1800]
G5920 = [625 * (32 - code) for code in range(32)]


def last_burst(edges, now, off_us, latch_us):
    """Return whether it began by waking the chip, and its phases in microseconds as (level, width).

    None if the chip is still counting, and () if it is off.
    """
    times = [ns for ns, _ in edges] + [now]
    phases = [(level, (end - ns) / 1000) for (ns, level), end in zip(edges, times[1:])]
    level, width = phases.pop()
    if not level:
        return () if width >= off_us else None
    if latch_us and width < latch_us:
        return None

    for index, (level, width) in reversed(list(enumerate(phases))):
        if (latch_us and width >= latch_us) if level else width >= off_us:
            return not level, phases[index + 1:]
    return None


def keeps(phases, low, high):
    return all(low[0] <= width <= low[1] if not level else high[0] <= width <= high[1]
               for level, width in phases)


def pulses(phases):
    return sum(not level for level, _ in phases)


def stld20cp1(edges, now):
    """With a sense resistor of 24.5 ohms."""
    if not (burst := last_burst(edges, now, 500, None)):
        return None if burst is None else 0
    _, phases = burst
    if not keeps(phases, (0.5, 250), (0.5, float("inf"))) or (phases and phases[0][1] < 50):
        return None
    return STLD20CP1[pulses(phases) % 11]


def zled7022(edges, now):
    if not (burst := last_burst(edges, now, 500, 500)):
        return None if burst is None else 0
    woke, phases = burst
    rises = pulses(phases) + woke
    in_time = keeps(phases, (0.3, ZLED7022_MAX_US), (0.05, ZLED7022_MAX_US))
    return ZLED7022[rises - 1] if in_time and rises <= 14 else None


def g5920(edges, now):
    if not (burst := last_burst(edges, now, 200, 200)):
        return None if burst is None else 0
    _, phases = burst
    code = pulses(phases)
    in_time = keeps(phases, (5, G5920_MAX_US), (5, G5920_MAX_US))
    return G5920[code] if in_time and code < 32 else None


def frames(edges, now, off_us, entry_us, window_us, long_max_us, end_us, latch_us):
    """Return the bytes since the last shutdown; () if the chip is off, and None if undefined."""
    if not (burst := last_burst(edges, now, off_us, None)):
        return burst
    widths = [width for _, width in burst[1]]
    if len(widths) < 2 or len(widths) % 18 != 2 or (now - edges[-1][0]) / 1000 < latch_us:
        return None
    if widths[0] <= entry_us[0] or widths[1] < entry_us[1] or widths[0] + widths[1] > window_us:
        return None

    received = []
    for at in range(2, len(widths), 18):
        start, *bits, end = widths[at:at + 18]
        pairs = list(zip(bits[::2], bits[1::2]))
        if start < max(2, latch_us if received else 0) or not end_us <= end <= long_max_us:
            return None
        if not all(2 <= min(pair) < max(pair) / 2 <= long_max_us / 2 for pair in pairs):
            return None
        received.append(int("".join("01"[high > low] for low, high in pairs), 2))
    return received or None


def easyscale(edges, now):
    """A TPS61165 or an OCP8178. Returns the code, and holds that code 0 is never sent."""
    if not (received := frames(edges, now, 2500, (100, 260), 1000, 360, 2, 0)):
        return None if received is None else 0
    addresses, codes = received[::2], received[1::2]
    assert 0 not in codes
    whole = len(addresses) == len(codes) and set(addresses) == {0x72} and max(codes) < 32
    return codes[-1] if whole else None


def ktd2801(edges, now):
    """Returns the code."""
    if not (received := frames(edges, now, 2600, (150, 270), 900, 100, 10, 350)):
        return None if received is None else 0
    return received[-1]
