import os
import select
import threading

import pytest

from dbpcluster import _boot


class OneShotPoll:
    """poll as macOS has it: the first data uses it up, and wakes it only if POLLIN was asked for."""

    def __init__(self, real=select.poll):
        self.real = real()

    def register(self, pipe, events):
        self.events = events
        self.real.register(pipe, select.POLLIN | select.POLLHUP)

    def poll(self):
        woken = [(pipe, events & (self.events | select.POLLHUP)) for pipe, events in self.real.poll()]
        self.has_woken.set()
        return woken if woken[0][1] else threading.Event().wait()


def test_the_guard_does_not_hold_a_pipe_open_for_a_parent_that_has_died():
    requests, node = os.pipe()
    os.write(node, b"request")
    guard = threading.Thread(target=_boot.await_hang_up, args=[requests, -1], daemon=True)
    guard.start()
    guard.join(60)
    assert not guard.is_alive()


@pytest.mark.parametrize("is_macos", [False, True])
def test_the_guard_wakes_when_the_pipe_closes_and_not_for_its_data(is_macos, monkeypatch):
    has_woken = OneShotPoll.has_woken = threading.Event()
    if is_macos:
        monkeypatch.setattr(select, "poll", OneShotPoll)
    requests, node = os.pipe()
    os.write(node, b"request")
    guard = threading.Thread(target=_boot.await_hang_up, args=[requests, os.getppid()], daemon=True)
    guard.start()
    has_woken.wait(60 if is_macos else 0.2)
    assert guard.is_alive() and os.read(requests, 7) == b"request"

    os.close(node)
    guard.join(60)
    assert not guard.is_alive()
