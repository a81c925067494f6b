"""Times a call with the patch and without it, in turns."""

import statistics
import time

import gbsfast as gf
import numpy as np
from gbsfast._gaussian.recent import forget_states


def seconds_per_call(job, calls):
    start = time.perf_counter()
    for _ in range(calls):
        job()
    return (time.perf_counter() - start) / calls


def warm_up(job, window):
    """The job's value, and how many calls fill the window."""
    start, value = time.perf_counter(), job()
    if time.perf_counter() - start > 0.2 and seconds_per_call(job, 1) > window:
        return value, 1
    calls = max(1, round(window / 10 / seconds_per_call(job, 1)))
    return value, max(1, round(window / seconds_per_call(job, calls)))


def both_ways(call, rounds, window, pause=0.0):
    """The median times with the patch and without, the median ratio, and the two values."""

    def job():
        # Each call prepares its state anew.
        forget_states()
        return call()

    theirs, their_calls = warm_up(job, window)
    with gf.patch_thewalrus():
        ours, our_calls = warm_up(job, window)
    times = []
    for _ in range(rounds):
        before = seconds_per_call(job, their_calls)
        # Let Numba's idle threads stop spinning.
        time.sleep(pause)
        with gf.patch_thewalrus():
            times.append((seconds_per_call(job, our_calls), before))
    ratio = statistics.median(before / after for after, before in times)
    return *np.median(times, axis=0), ratio, ours, theirs


def gap(ours, theirs):
    """The largest difference, as a share of the largest entry."""
    if isinstance(theirs, (tuple, list)):
        return max(map(gap, ours, theirs))
    return np.abs(ours - theirs).max() / (np.abs(theirs).max() or 1)


def readable(seconds):
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"
