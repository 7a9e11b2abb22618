from types import SimpleNamespace

from replayflow import progress


def test_many_short_loops_report_every_half_minute(monkeypatch, caplog):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(progress, "time", clock)
    monkeypatch.setattr(progress, "_last_s", 0.0)
    caplog.set_level("INFO")
    for loop in "abcd":
        for _ in progress.progress(range(5), loop):
            clock.now += 4
    assert caplog.messages == ["b: 3 of 5", "d: 1 of 5"]
