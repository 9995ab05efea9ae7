"""The shortest sequence from one level to another that each datasheet allows, in microseconds.

It runs from the first edge until the chip is certain to have the level. Every phase is at its
minimum, and a write takes no time.
"""


def pulses(count, low, high):
    return count * low + max(count - 1, 0) * high


def stld20cp1(before, level):
    if level == 0:
        return 500
    count = ((before or 11) - level) % 11
    return (50 if before == 0 and count else 0) + pulses(count, 0.5, 0.5)


def zled7022(before, level):
    if level == 0:
        return 500
    # The edge that wakes the chip is the first of the count, and has no low of its own.
    return pulses(15 - level, 0.3, 0.05) - (0.3 if before == 0 else 0) + 500


def g5920(before, level):
    if level == 0:
        return 200
    code = 32 - level
    if code == 0:
        return (200 if before else 0) + 200
    return (5 if before == 0 else 0) + pulses(code, 5, 5) + 200
