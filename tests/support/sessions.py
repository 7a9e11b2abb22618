"""A small session whose every value is known in closed form, to be spoilt and read back."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import yaml

from replayflow.readers.session import read_session

VIDEO_HZ, LFP_HZ, SPEED_CM_S = 40, 1250, 25.0


def shuttle_cm(time_s):
    """To and fro on 100 cm at 25 cm/s during the run (20-60 s), resting 1 s at each end."""
    return np.interp((time_s - 20) % 10, [0, 4, 5, 9, 10], [0, 100, 100, 0, 0])


def field_potential(duration_s, channels, rate_hz=LFP_HZ, seed=0):
    """Brown noise of about equal power on each channel; (samples, channels), int16."""
    white = np.random.default_rng(seed).normal(size=(int(duration_s * rate_hz), channels))
    hz = np.fft.rfftfreq(len(white), 1 / rate_hz)[:, None]
    brown = np.fft.irfft(np.fft.rfft(white, axis=0) / np.hypot(hz, 5), len(white), axis=0)
    return (brown / brown.std() * 300).astype(np.int16)


@dataclass
class Plain:
    tables: dict
    settings: dict = field(default_factory=dict)
    lfp: np.ndarray | None = None

    def write(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        for name, table in self.tables.items():
            table.to_csv(folder / f"{name}.csv", index=False)
        if self.lfp is not None:
            np.save(folder / "lfp.npy", self.lfp)
        write_settings(folder, **self.settings)
        return folder

    def read(self, folder):
        return read_session(self.write(folder))

    def with_lfp(self, samples, rate_hz=LFP_HZ, **settings):
        self.lfp, self.settings["lfp"] = samples, {"rate_hz": rate_hz, **settings}
        return self

    def trains(self):
        return {
            unit: rows.to_numpy() for unit, rows in self.tables["spikes"].groupby("unit")["time"]
        }


def plain_session():
    """Sleep, run and sleep over 80 s; three units that fire at 1, 2 and 10 Hz."""
    time_s = np.arange(80 * VIDEO_HZ) / VIDEO_HZ
    running = (time_s >= 20) & (time_s < 60)
    in_box = 50 + 0.01 * np.sin(time_s)
    position = {
        "x": np.where(running, 10 + shuttle_cm(time_s), in_box),
        "y": np.where(running, 10, 90),
    }
    spikes = [
        pd.DataFrame({"unit": unit, "time": np.round(np.arange(0.05, 80, 1 / rate_hz), 4)})
        for unit, rate_hz in (("1.2", 1), ("1.3", 2), ("10.2", 10))
    ]
    epochs = [
        ("pre", "sleep", 0.0, 20.0),
        ("run", "run", 20.0, 60.0),
        ("post", "sleep", 60.0, 80.0),
    ]
    tables = {
        "spikes": pd.concat(spikes, ignore_index=True),
        "position": pd.DataFrame({"time": time_s, **position}),
        "epochs": pd.DataFrame(epochs, columns=["name", "kind", "start", "stop"]),
    }
    return Plain(tables, {"position": {"cm_per_unit": 1}})


def write_settings(folder, **settings):
    (folder / "session.yaml").write_text(yaml.safe_dump(settings))
    return folder


def noted(recording, words):
    return any(words in note for note in recording.notes)


def trains_by_name(recording):
    return dict(zip(recording.units["unit"], recording.spikes.trains(), strict=True))


def epochs_of(recording):
    return [(e.name, e.kind, e.start_s, e.stop_s) for e in recording.epochs]


def whole_lfp(recording):
    lfp = recording.lfp
    return np.column_stack([lfp.read(c, 0, lfp.segment_samples[-1, 1]) for c in lfp.channels])
