"""Place cells and decoding across age groups."""

from replayflow.protocols.common.inputs import Study
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.protocols.farooq2019.study.ages import AgeTests
from replayflow.protocols.farooq2019.study.tables import first_runs
from replayflow.result import Result
from replayflow.stats.outcome import Ledger


def compare_place_code(study: Study, parameters: Parameters, result: Result) -> None:
    tests = AgeTests(Ledger(result, "1"), study.groups, parameters.statistics)
    cells = first_runs(study, "place_cells")
    tests.across("spatial information", cells, "information_bits", "cell and direction")


def compare_decoding(study: Study, parameters: Parameters, result: Result) -> None:
    tests = AgeTests(Ledger(result, "1"), study.groups, parameters.statistics)
    runs = first_runs(study, "decoding")
    tests.across("held-out decoding error", runs, "median_error_cm", "animal")
    tests.across("in-sample decoding error", runs, "in_sample_error_cm", "animal")
    what = "decoding error against chance"
    tests.within(what, runs, "median_error_cm", "chance_error_cm", "animal")
