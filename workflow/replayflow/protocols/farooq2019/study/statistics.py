"""The study's statistics, figure by figure."""

from replayflow.protocols.common.inputs import Study
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.protocols.farooq2019.study import (
    findings,
    place_code,
    plasticity,
    sleep,
    surrogates,
)
from replayflow.result import Result

_PARTS = {
    "Table S1": sleep.list_recordings,
    "place code by age": place_code.compare_place_code,
    "decoding by age": place_code.compare_decoding,
    "sleep frames by age": sleep.compare_shares,
    "plasticity": plasticity.compare_sleeps,
    "Poisson surrogates of PRE": surrogates.compare_correlations,
    "tests of Poisson surrogates": surrogates.compare_shares,
}


def compare_groups(study: Study, parameters: Parameters) -> Result:
    result = Result()
    for name, part in _PARTS.items():
        with result.attempt(name):
            part(study, parameters, result)
    result.append("findings", findings.judge_claims(study, parameters))
    return result
