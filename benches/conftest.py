"""Times us and the fastest peer in turns, and prints the ratios as a table."""

import functools
import statistics
import time

import pytest
from turns import readable, seconds_per_call

# These are scripts.
collect_ignore = ["mustard_step.py", "patched_functions.py", "strawberry_fields.py"]

ROUNDS = 7
ROWS = []
LONE_ROWS = []


def warm_up(function):
    """Return the function's value, and how many calls fill a twentieth of a second."""
    start, value = time.perf_counter(), function()
    if time.perf_counter() - start > 10:
        return value, 1
    # One tiny call is too short for the clock, and the caches are still cold.
    calls = max(1, round(0.002 / seconds_per_call(function, 1)))
    return value, max(1, round(0.05 / seconds_per_call(function, calls)))


@pytest.fixture
def race(benchmark):
    """Time `ours` against `peer`, and return both values for the caller to compare."""

    def run(name, ours, peer, target, rounds=ROUNDS):
        (our_value, our_calls), (peer_value, peer_calls) = warm_up(ours), warm_up(peer)
        our_times, peer_times = [], []

        def peers_turn():
            peer_times.append(seconds_per_call(peer, peer_calls))
            # Let the peer's idle threads stop spinning.
            time.sleep(0.15)

        def our_turn():
            our_times.append(seconds_per_call(ours, our_calls))

        benchmark.pedantic(our_turn, setup=peers_turn, rounds=rounds)
        ratio = statistics.median(b / a for a, b in zip(our_times, peer_times, strict=True))
        times = statistics.median(our_times), statistics.median(peer_times)
        benchmark.extra_info.update(ours=times[0], peer=times[1], ratio=ratio, target=target)
        ROWS.append((name, *times, ratio, target))
        return our_value, peer_value

    return run


@pytest.fixture
def alone(benchmark):
    """Time a job that has no peer against a limit in seconds, and return its value."""

    def run(name, job, limit, rounds=3):
        value = benchmark.pedantic(job, rounds=rounds, warmup_rounds=int(rounds > 1))
        LONE_ROWS.append((name, benchmark.stats["median"], limit))
        return value

    return run


@pytest.fixture
def once(alone):
    """The same for a job that takes many seconds."""
    return functools.partial(alone, rounds=1)


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("ratios")
    terminalreporter.line("| case | gbsfast | peer | ratio | target |\n|---|---|---|---|---|")
    for name, ours, peer, ratio, target in ROWS:
        goal = f"{target:.3g}{'' if ratio >= target else ' (missed)'}" if target else ""
        terminalreporter.line(
            f"| {name} | {readable(ours)} | {readable(peer)} | {ratio:.3g} | {goal} |"
        )
    terminalreporter.line("\n| case | gbsfast | limit |\n|---|---|---|")
    for name, seconds, limit in LONE_ROWS:
        goal = f"{readable(limit)}{'' if seconds <= limit else ' (missed)'}" if limit else ""
        terminalreporter.line(f"| {name} | {readable(seconds)} | {goal} |")
