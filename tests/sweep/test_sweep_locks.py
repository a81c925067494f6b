"""File systems that lack locks, or whose locks reach one machine only."""

import errno
import os
import socket
import subprocess
import sys

import gbsfast as gf
import pytest
from gbsfast._sweep import lock
from sweeps import GRIDS, TILINGS, column

fcntl = pytest.importorskip("fcntl", reason="Windows has locks of its own")


def failing_with(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


@pytest.fixture
def no_flock(monkeypatch):
    monkeypatch.setattr(fcntl, "flock", failing_with(errno.ENOLCK))
    monkeypatch.setattr(lock, "_RENEWAL_SECONDS", 0.05)


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.EINVAL])
def test_a_sweep_needs_neither_flock_nor_fsync(tmp_path, monkeypatch, number):
    monkeypatch.setattr(fcntl, "flock", failing_with(number))
    monkeypatch.setattr(os, "fsync", failing_with(errno.EINVAL))
    assert column(gf.sweep(GRIDS, tmp_path)) == TILINGS
    assert not (tmp_path / "lease").exists()
    assert gf.sweep(GRIDS, tmp_path).computed == 0


def test_a_lease_keeps_a_second_sweep_out(tmp_path, no_flock):
    def intrude(done):
        if done == 0.5:
            with pytest.raises(ValueError, match="already running"):
                gf.sweep(GRIDS, tmp_path)
            refused.append(True)

    refused = []
    assert column(gf.sweep(GRIDS, tmp_path, progress=intrude)) == TILINGS
    assert refused


def test_the_lease_of_a_process_that_ended_here_is_taken_at_once(tmp_path, no_flock, caplog):
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as ended:
        (tmp_path / "lease").write_text(f"{socket.gethostname()} {ended.pid} 0\n")
    assert column(gf.sweep(GRIDS, tmp_path)) == TILINGS
    assert not caplog.text


@pytest.mark.parametrize("holder", [b"another-node 1 0\n", b"", b"\xff"])
def test_any_other_lease_runs_out(tmp_path, no_flock, monkeypatch, caplog, holder):
    monkeypatch.setattr(lock, "_LEASE_SECONDS", 0.1)
    (tmp_path / "lease").write_bytes(holder)
    # A date in the future must not hold the folder for ever.
    os.utime(tmp_path / "lease", (4e9, 4e9))
    assert column(gf.sweep(GRIDS, tmp_path)) == TILINGS
    assert "Waiting" in caplog.text


def test_a_second_writer_is_noticed_where_the_lock_fails(tmp_path, monkeypatch):
    def intrude(done):
        if done == 0.5:
            gf.sweep(GRIDS, tmp_path)

    monkeypatch.setattr(fcntl, "flock", lambda *_: None)
    with pytest.raises(ValueError, match="Another process has changed it"):
        gf.sweep(GRIDS, tmp_path, progress=intrude)
    result = gf.sweep(GRIDS, tmp_path)
    assert (result.computed, column(result)) == (0, TILINGS)
