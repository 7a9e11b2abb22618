import math

import pytest

from replayflow.config.parameters import flatten, resolve_parameters
from replayflow.config.sheet import read_sheet
from replayflow.errors import InputError
from replayflow.locations import RESOURCES, ROOT
from replayflow.pipeline.plan import make_plan
from replayflow.protocols.common.definition import get_protocol, protocol_names
from replayflow.settings import read_yaml
from replayflow.simulate.cohort import load_cohort

HEADER = "animal\tsession\tage\tpath"


def plan(folder, sheet=f"{HEADER}\na\ts\tP17\tx", top=None, **study):
    (folder / "sheet.tsv").write_text(sheet)
    study = {"name": "pups", "protocol": "farooq2019", "sessions": "sheet.tsv"} | study
    return make_plan({"studies": [study]} | (top or {}), [folder / "config.yaml"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"top": {"result": "x"}}, "unknown key 'result'. Did you mean 'results'?"),
        (
            {"paramters": {}},
            "studies[0].paramters: unknown key 'paramters'. Did you mean 'parameters'?",
        ),
        ({"parameters": {"shufles": 5}}, "Did you mean 'shuffles'?"),
        ({"parameters": {"frames": {"treshold_sd": 5}}}, "Did you mean 'threshold_sd'?"),
        ({"parameters": {"shuffles": 0}}, "parameters.shuffles: input should be greater"),
        ({"parameters": {"frames": {"duration_s": [1, 0.1]}}}, "first value must be below"),
        ({"protocol": "farooq"}, "Did you mean 'farooq2019'?"),
        ({"name": "../up"}, "starts with a letter or digit"),
        ({"name": "all"}, "uses this name itself"),
        ({"sessions": "other.tsv"}, "other.tsv. Correct the path."),
        ({"cohort": "farooq2019"}, "either `sessions` or `cohort`"),
        ({"sweep": {"parameter": "frames.threshold", "values": [1]}}, "'frames.threshold_sd'?"),
        ({"sweep": {"parameter": "shuffles", "values": [-1]}}, "sweep.shuffles"),
        ({"sheet": f"{HEADER}\na\ts\tyoung\tx"}, "sheet.tsv, line 2: 'young' is not an age"),
        ({"sheet": f"{HEADER}\na\ts\t17\t"}, "line 2: `path` is empty"),
        ({"sheet": f"{HEADER}\na\ts\t17\tx\nA\tS\t17\ty"}, "is also on line 2"),
        ({"sheet": f"{HEADER}\tgroup\na\ts\t17\tx\tko\nb\ts\t17\ty\t"}, "line 3: `group` is empty"),
        ({"sheet": f"{HEADER}\tgroups\na\ts\t17\tx\tko"}, "Did you mean 'group'?"),
        ({"sheet": f"{HEADER}\tday\na\ts\t17\tx\t0"}, "'0' is not a day"),
        ({"sheet": f"{HEADER}\tday\na\ts\t17\tx\t\nb\ts\t17\tx\t2"}, "`day` is empty"),
        ({"sheet": f"{HEADER}\tgroup\na\ts\t17\tx\twt\nb\ts\t17\tx\tWT."}, "almost 'wt'"),
        ({"sheet": "animal\tsession\tpath\na\ts\tx"}, "age"),
    ],
)
def test_a_mistake_is_named_with_its_place(tmp_path, change, message):
    with pytest.raises(InputError) as raised:
        plan(tmp_path, **change)
    assert message in str(raised.value)
    assert str(tmp_path) in str(raised.value)


def test_all_mistakes_come_at_once(tmp_path):
    with pytest.raises(InputError) as raised:
        plan(tmp_path, f"{HEADER}\na\ts\told\tx\nb\ts\tnew\tx", parameters={"shufles": 1})
    assert len(str(raised.value).splitlines()) == 3


def test_a_missing_recording_names_its_session(tmp_path):
    with pytest.raises(InputError, match=r"animal 'a', session 's': .*/x"):
        plan(tmp_path).check_recordings()


def test_results_never_go_into_a_recording(tmp_path):
    with pytest.raises(InputError, match="inside the recording"):
        plan(tmp_path, top={"results": str(tmp_path / "x" / "results")})


def test_ages_fall_into_the_protocol_s_groups_youngest_first(tmp_path):
    ages = ["Adult", "P24", "17", "p 18", "40", "16,5"]
    sheet = HEADER + "".join(f"\na{i}\ts\t{age}\tx" for i, age in enumerate(ages))
    study = plan(tmp_path, sheet).studies[0].definition
    assert [entry.row.age_days for entry in study.entries] == [math.inf, 24, 17, 18, 40, 16.5]
    assert study.groups == ["P15-16", "P17-18", "P23-24", "P40", "adult"]


def test_the_user_s_groups_keep_the_order_of_the_sheet(tmp_path):
    sheet = f"{HEADER}\tgroup\na\ts\tadult\tx\twt\nb\ts\t17\tx\tko"
    assert plan(tmp_path, sheet).studies[0].definition.groups == ["wt", "ko"]


def test_a_sheet_saved_by_a_spreadsheet_keeps_its_names(tmp_path):
    (tmp_path / "d" / "s1").mkdir(parents=True)
    text = "My rats;;;\r\n\r\nAnimal;Session;AGE;Path\r\n007;NA;P17;d\\s1\r\n;;;\r\n"
    (tmp_path / "s.csv").write_text(text, encoding="utf-16", newline="")
    (row,) = read_sheet(tmp_path / "s.csv")
    assert (row.animal, row.session, row.path) == ("007", "NA", tmp_path / "d" / "s1")


def test_data_names_the_folder_from_which_paths_start(tmp_path):
    (tmp_path / "archive").mkdir()
    (entry,) = plan(tmp_path, top={"data": "archive"}).studies[0].definition.entries
    assert entry.row.path == tmp_path / "archive" / "x"


@pytest.mark.parametrize("name", protocol_names())
def test_shuffles_sets_every_count(name):
    values = dict(flatten(resolve_parameters(get_protocol(name), {"shuffles": 7})))
    assert {value for key, value in values.items() if key.split(".")[-1] == "shuffles"} == {7}


@pytest.mark.parametrize("name", ["config", "paper_scale"])
def test_the_shipped_configurations_cover_every_protocol(name):
    file = ROOT / "config" / f"{name}.yaml"
    studies = make_plan(read_yaml(file), [file]).studies
    assert sorted(study.protocol.name for study in studies) == protocol_names()


@pytest.mark.parametrize(
    "file", sorted((RESOURCES / "cohorts").glob("*.yaml")), ids=lambda f: f.stem
)
def test_the_shipped_cohorts_are_valid(file):
    assert load_cohort(file).sessions
