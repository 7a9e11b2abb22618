"""Figure S1: ripples and multi-unit bursts by age."""

from replayflow.plotting.bars import bars
from replayflow.plotting.page import Page
from replayflow.plotting.plate import Plate
from replayflow.protocols.common.groups import count_animals
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.muessig2019.parameters import Parameters
from replayflow.protocols.muessig2019.study.sequences import SLEEP_MEASURES

_LABELS = {"rms": "Peak RMS (units of the LFP)", "frequency_hz": "Frequency (Hz)"}


def fig_s1(study: Study, parameters: Parameters) -> Plate:
    title = "Ripples and multi-unit bursts in slow-wave sleep"
    page = Page("figS1_sleep_events", title, "ABC;DE.", (2.3, 2.3), study.statistics)
    for letter, (column, name) in zip("ABCDE", SLEEP_MEASURES.items(), strict=True):
        with page.panel(letter, name[0].upper() + name[1:]) as panel:
            means = study.table("sleep_means").dropna(subset=column)
            bars(panel, means, column, study.groups, _LABELS.get(column, "Events per second"))
            panel.remark(f"Mean and SEM; dots are animals. {count_animals(study, means)}")
            panel.state_test("S1", f"{name} by age group", "Pups")
    return page.plate()
