import subprocess
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest

from replayflow.errors import InputError
from replayflow.locations import ROOT
from replayflow.readers.locating import is_session, source_files
from replayflow.readers.session import read_session
from tests.support import formats
from tests.support.sessions import epochs_of, noted, trains_by_name, whole_lfp, write_settings


def test_plain_tables_come_back(plain, tmp_path):
    recording = plain.read(tmp_path)
    np.testing.assert_equal(trains_by_name(recording), plain.trains())
    np.testing.assert_array_equal(whole_lfp(recording), plain.lfp)
    assert epochs_of(recording) == list(plain.tables["epochs"].itertuples(index=False, name=None))
    assert source_files(tmp_path) == sorted(tmp_path.iterdir())


def test_a_session_yaml_elsewhere_adds_to_a_recording(plain, tmp_path):
    archive = plain.write(tmp_path / "archive")
    (mine := tmp_path / "mine").mkdir()
    (mine / "Epochs.TSV").write_text("name\tkind\tstart\tstop\nlaps\tRUN\t20\t60\n")
    write_settings(mine, data="../archive", lfp={"channels": [2]}, simulated=True)
    (tmp_path / "more.yaml").write_text("lfp: {start_s: 1}\n")
    recording = read_session(mine / "session.yaml", tmp_path / "more.yaml")
    assert epochs_of(recording) == [("laps", "run", 20, 60)]
    assert (recording.lfp.channels, recording.lfp.spans.tolist()) == ((2,), [[1, 81]])
    assert recording.simulated
    files = {file.resolve() for file in source_files(mine, tmp_path / "more.yaml")}
    assert files == {*archive.iterdir(), *mine.iterdir(), tmp_path / "more.yaml"}


def test_phy_spikes_mix_with_tables_and_a_circle_of_data_keys_ends(plain, tmp_path):
    write_settings(formats.write_phy(plain, tmp_path / "sorted"), data=[".", ".."])
    expected = list(plain.trains().values())
    del plain.tables["spikes"]
    plain.settings["data"] = "sorted"
    recording = plain.read(tmp_path)
    for found, train in zip(recording.spikes.trains(), expected, strict=True):
        np.testing.assert_allclose(found, train)
    assert recording.track.length_cm == pytest.approx(100, abs=0.5)


def test_all_problems_are_reported_at_once(plain, tmp_path):
    plain.tables["epochs"].loc[0, "stop"] = 25
    plain.tables["position"] = plain.tables["position"].drop(columns="x")
    plain.tables["units"] = pd.DataFrame({"unit": ["1.2"], "type": ["piramidal"]})
    del plain.settings["lfp"]
    with pytest.raises(InputError) as caught:
        plain.read(tmp_path)
    said = {error.file.name: str(error) for error in caught.value.errors}
    assert "'pre' (0 to 25 s) and 'run' (20 to 60 s) overlap" in said["epochs.csv"]
    assert "no column 'x'" in said["position.csv"]
    assert "Did you mean 'pyramidal'?" in said["units.csv"]
    assert "lfp.rate_hz" in said["lfp.npy"]


@pytest.mark.parametrize("name", ["epochs", "spikes"])
def test_a_missing_table_is_named(plain, tmp_path, name):
    del plain.tables[name]
    plain.lfp = None
    with pytest.raises(InputError, match=f"{name}.csv: is missing"):
        plain.read(tmp_path)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"data": "nowhere"}, "nowhere does not exist"),
        ({"track": {"lenght_cm": 1}}, "Did you mean 'length_cm'"),
        ({"epochs": [{"name": "a", "kind": "run", "start": 1}]}, "either start and stop, or match"),
        ({}, "holds no recording"),
    ],
)
def test_faults_show_before_anything_is_read(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        source_files(write_settings(tmp_path, **settings))


def test_sessions_are_told_from_folders_of_sessions(plain, tmp_path):
    plain.write(tmp_path / "tables")
    for name in ("a.nwb", "b.nwb", "notes.txt"):
        (tmp_path / name).touch()
    found = [path.name for path in [tmp_path, *sorted(tmp_path.iterdir())] if is_session(path)]
    assert found == ["a.nwb", "b.nwb", "tables"]


def test_listing_files_and_reading_stores_import_no_heavy_library(tmp_path):
    (tmp_path / "a.nwb").touch()
    code = (
        "import sys, pathlib; from replayflow.readers.locating import source_files\n"
        "source_files(pathlib.Path(sys.argv[1]))\n"
        "print(*{'scipy', 'zarr', 'h5py', 'openpyxl', 'pymatreader'} & set(sys.modules))\n"
        "import replayflow.recording.store; print(*{'scipy'} & set(sys.modules))"
    )
    printed = subprocess.check_output([sys.executable, "-c", code, tmp_path], cwd=ROOT / "workflow")
    assert printed.split() == []


@pytest.mark.parametrize(
    ("table", "columns", "change"),
    [
        ("spikes", ["time"], lambda t: t * 1000),
        ("spikes", ["time"], lambda t: t * 30000),
        ("spikes", ["time"], lambda t: t / 1000),
        ("spikes", ["time"], lambda t: t + 4000),
        ("spikes", ["time"], lambda t: t + 40),
        ("position", ["time"], lambda t: t * 1000),
        ("position", ["time"], lambda t: t + 4000),
        ("epochs", ["start", "stop"], lambda t: t * 1000),
    ],
)
def test_other_units_or_clocks_show_every_range(plain, tmp_path, table, columns, change):
    plain.tables[table][columns] = change(plain.tables[table][columns])
    with pytest.raises(
        InputError, match=r"epochs .* s; spikes .* s; position .* s; LFP 0 to 80 s"
    ) as caught:
        plain.read(tmp_path)
    assert caught.value.file.name == f"{table}.csv"


@pytest.mark.parametrize(
    ("table", "column"), [("spikes", "time"), ("position", "time"), ("epochs", "stop")]
)
@pytest.mark.parametrize("stray", [1e12, 1e300])
def test_one_stray_timestamp_is_refused_without_allocating(plain, tmp_path, table, column, stray):
    plain.lfp = None
    plain.tables[table].loc[plain.tables[table].index[-1], column] = stray
    plain.write(tmp_path)
    tracemalloc.start()
    with pytest.raises(InputError, match=f"{table}.csv"):
        read_session(tmp_path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


def test_unix_time_is_a_clock_like_any_other(plain, tmp_path):
    for table in plain.tables.values():
        table[table.columns.intersection(["time", "start", "stop"])] += 1.7e9
    plain.settings["lfp"]["start_s"] = 1.7e9
    assert np.nanmedian(abs(plain.read(tmp_path).position.velocity_cm_s)) == pytest.approx(
        25, abs=1
    )


def test_a_pickle_is_never_loaded(plain, tmp_path):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "sprung").touch, ()

    plain.lfp = np.array([Trap()], object)
    with pytest.raises(InputError, match=r"lfp\.npy"):
        plain.read(tmp_path / "session")
    assert not (tmp_path / "sprung").exists()


def test_a_misspelt_optional_column_is_noted(plain, tmp_path):
    plain.tables["epochs"]["condtion"] = "a"
    assert noted(plain.read(tmp_path), "is it 'condition'?")
