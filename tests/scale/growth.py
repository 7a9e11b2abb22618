"""CPU time up to the tables, before and after a tenfold growth. Figures would flatter the ratio."""

import pandas as pd
import yaml

from replayflow.locations import RESOURCES, ROOT
from replayflow.settings import read_yaml
from replayflow.simulate.cohort import load_cohort
from tests.support.by_rule import by_rule
from tests.support.workflow import snakemake

MAX_RATIO = 12
# The shorter session, as a share of the paper's. Muessig's rules exclude the ensemble of a tenth.
SHORTEST = {"farooq2019": 0.1, "drieu2018": 0.1, "muessig2019": 0.3}
# Whose first session to take, where a cohort's differ in size.
ANIMALS = {"farooq2019": "rat03", "muessig2019": "rat01", "liu2022": "alt1"}


def duration(folder, protocols, cores):
    """One session with the paper's shuffles, and the same with every epoch ten times as long."""
    met = []
    for protocol in protocols:
        cohort = read_cohort(f"{protocol}_paper_scale")
        listed = cohort["sessions"]
        session = next(s for s in listed if s["animal"] == ANIMALS.get(protocol, s["animal"]))
        factors = SHORTEST.get(protocol, 1), 10 * SHORTEST.get(protocol, 1)
        cohorts = [cohort | {"sessions": [stretched(session, factor)]} for factor in factors]
        met.append(compare(folder / protocol, protocol, cohorts, {}, cores))
    return all(met)


def sessions(folder, protocols, cores):
    """The first two sessions of each bundled study, against ten times as many animals like them."""
    studies = {
        study["protocol"]: study for study in read_yaml(ROOT / "config/config.yaml")["studies"]
    }
    met = []
    for protocol in protocols:
        cohort, parameters = read_cohort(protocol), studies[protocol]["parameters"]
        first = cohort["sessions"][:2]
        many = [s | {"animal": f"{s['animal']}-{copy}"} for copy in range(10) for s in first]
        cohorts = [cohort | {"sessions": listed} for listed in (many[:2], many)]
        met.append(compare(folder / protocol, protocol, cohorts, parameters, cores))
    return all(met)


def read_cohort(name):
    cohort = load_cohort(RESOURCES / "cohorts" / f"{name}.yaml")
    return cohort.model_dump(mode="json", include={"simulator", "sessions"})


def stretched(session, factor):
    settings = session["settings"]
    if "epochs" in settings:
        epochs = [e | {"duration_s": e["duration_s"] * factor} for e in settings["epochs"]]
        changed = {"epochs": epochs}
    elif "trials" in settings:
        changed = {"trials": settings["trials"] * factor}
    else:
        changed = {"task": settings["task"] | {"trials": settings["task"]["trials"] * factor}}
    return session | {"settings": settings | changed}


def compare(folder, protocol, cohorts, parameters, cores):
    runs = {}
    for size, cohort in zip(("small", "large"), cohorts, strict=True):
        study = {
            "name": "s",
            "protocol": protocol,
            "cohort": "cohort.yaml",
            "parameters": parameters,
        }
        (project := folder / size).mkdir(parents=True, exist_ok=True)
        (project / "cohort.yaml").write_text(yaml.safe_dump(cohort))
        (project / "config.yaml").write_text(yaml.safe_dump({"studies": [study]}))
        snakemake(project, "s.tables", cores=cores)
        runs[size] = by_rule(project / "results")[["total_s", "peak_mb"]]
    table = pd.concat(runs, axis=1)
    small_s, large_s = (run["total_s"].drop("simulate").sum() for run in runs.values())
    print(
        f"\n{table}\n{protocol}: {small_s:.0f} s, then {large_s:.0f} s: {large_s / small_s:.1f} x"
    )
    return large_s <= MAX_RATIO * small_s
