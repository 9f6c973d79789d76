"""An estimator study that can be shown while it runs."""

import threading
from dataclasses import dataclass, field
from time import monotonic

import pandas as pd

from reliadash.cache import remembered
from reliadash.errors import InputError
from reliadash.life.experiments.trials import TrialDesign, summary, trial
from reliadash.life.methods import WEIBULL_ONLY
from reliadash.life.settings import Experiment

MOST_FITS = 50_000


@dataclass(eq=False)
class Run:
    """Samples are fitted in rounds of one for each size, so that a run which is cut short is still balanced."""

    experiment: Experiment
    design: TrialDesign
    rounds: int = 0
    _records: list[pd.DataFrame] = field(default_factory=list)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def share_done(self) -> float:
        return self.rounds / self.experiment.replications

    def advance(self, seconds: float) -> pd.DataFrame:
        """Go on for about this long, and give the summary so far."""
        deadline, records = monotonic() + seconds, []
        with self._lock:
            done = self.rounds
            while done < self.experiment.replications and (monotonic() < deadline or done == self.rounds):
                records += [
                    row for size in sorted(set(self.experiment.sizes)) for row in trial(self.design, size, done)
                ]
                done += 1
            if records:
                self._records.append(pd.DataFrame(records))
                self.rounds = done
            return summary(pd.concat(self._records))


@remembered
def run_of(experiment: Experiment) -> Run:
    methods = tuple(m for m in experiment.methods if m not in WEIBULL_ONLY or experiment.truth.family == "weibull")
    if not methods or not experiment.sizes:
        raise InputError("Choose at least one sample size, and one method that applies to this family.")
    per_round = len(methods) * len(experiment.sizes)
    if per_round * experiment.replications > MOST_FITS:
        raise InputError(
            f"That is {per_round * experiment.replications:,} fits, and the limit is {MOST_FITS:,}. "
            f"Ask for at most {MOST_FITS // per_round:,} samples, or fewer sizes or methods."
        )
    truth = experiment.truth.life()
    return Run(experiment, TrialDesign(truth, experiment.censoring, experiment.failing_share, methods, experiment.seed))
