"""A run's theta rhythm: from the LFP or, failing that, from the firing of the population."""

from dataclasses import dataclass
from typing import Literal

from replayflow import intervals
from replayflow.analysis import spectra, theta
from replayflow.analysis.filters import Band
from replayflow.errors import Unavailable
from replayflow.intervals import Intervals
from replayflow.recording.lfp import Lfp
from replayflow.recording.model import Epoch, Recording
from replayflow.result import Result


@dataclass(frozen=True)
class ThetaSource:
    """The signal that carries a run's theta. Any function of an LFP channel takes it."""

    lfp: Lfp
    channel: int
    kind: Literal["lfp", "spikes"]
    span: Intervals

    def rhythm(self, band_hz: Band) -> theta.Theta:
        """Hilbert phase and amplitude throughout the run."""
        return theta.from_lfp(self.lfp, self.channel, band_hz, self.span)


def theta_source(
    recording: Recording, run: Epoch, band_hz: Band, running: Intervals, result: Result
) -> ThetaSource:
    """The channel with the clearest theta while `running`, or else the pyramidal cells' firing.

    `result` gets the note and the `skipped` entry that say when firing stands in.
    """
    if recording.signal == "calcium":
        raise Unavailable("calcium events are too slow to be timed within a theta cycle")
    if not len(running):
        raise Unavailable(f"the animal does not run in {run.name}")
    lfp = recording.lfp
    if lfp is not None and intervals.overlaps(running, lfp.spans).any():
        covered = intervals.intersect(running, lfp.spans)
        # Choosing takes spectra of whole seconds, which a run in short dashes does not offer.
        sample = covered if len(intervals.lasting(covered, 2.0)) else run.span
        return ThetaSource(lfp, spectra.best_theta_channel(lfp, band_hz, sample), "lfp", run.span)
    firing = recording.require_spikes().of_units(recording.pyramidal)
    if not len(firing.between(run.start_s, run.stop_s).time_s):
        raise Unavailable(f"{run.name} has neither LFP nor pyramidal spikes to take theta from")
    result.skip(
        f"LFP theta in {run.name}", "there is no LFP, so population firing stands in for it"
    )
    result.note(
        f"Theta phase in {run.name} comes from the firing of the pyramidal cells, with the trough "
        "at the moment of most firing. It is not independent of the spikes that are decoded."
    )
    return ThetaSource(theta.firing_as_lfp(firing, run.span), 0, "spikes", run.span)
