"""What an estimator study says, in words and as a table."""

import numpy as np
import pandas as pd

from reliadash.formatting import counted, number, percent
from reliadash.life.experiments.run import Run
from reliadash.life.methods import METHODS, WEIBULL_ONLY
from reliadash.life.settings import Curve, Experiment
from reliadash.views.blocks import Answer, Headline, Table
from reliadash.views.distributions.answer import curve_name

_TLEW = Curve(family="tlew", values=(2.8, 3.3, 5.1, 3.4, 1.4))
PRESETS = {
    Experiment(): "Weibull, complete samples",
    Experiment(
        censoring="random", failing_share=0.3, sizes=(20, 50, 100, 200), methods=("mle", "rrx", "rry", "bayes")
    ): ("Weibull, 70 % suspended"),
    Experiment(
        truth=Curve.of("extended_lomax"), sizes=(50, 100, 200, 500), methods=("mle", "moments"), replications=50
    ): ("Extended Lomax, likelihood and moments (after Maihulla and others)"),
    Experiment(
        truth=_TLEW,
        sizes=(30, 50, 100),
        censoring="type2",
        failing_share=0.3,
        methods=("mle", "moments"),
        replications=50,
    ): ("Topp-Leone exponential Weibull, Type II (after Saeed and Bandar)"),
}
MEASURES = {
    "imse": ("IMSE", "The mean squared error of the estimated reliability, over 20 ages that span the lives."),
    "bias": ("Bias", "The average of the estimate less the true value."),
    "mse": ("MSE", "The mean squared error of the estimate."),
    "coverage": (
        "Coverage",
        "How often 95 % bounds hold the true value: Wald for maximum likelihood, credible for Bayes.",
    ),
    "failed": ("Failed fits", "The share of samples with no fit, or a fit at a limit of the family."),
}


def study_answer(run: Run, results: pd.DataFrame, parameter: str) -> Answer:
    basis = f"Synthetic: {counted(run.rounds, 'sample')} of each size from {curve_name(run.experiment.truth)}."
    scored = results[(results.parameter == parameter) & results.imse.notna()]
    if scored.empty:
        return Answer("No method gave a fit. Use larger samples, or methods that allow this censoring.", basis=basis)
    size = scored["size"].min()
    # A method that gives up on the hard samples would otherwise look best.
    rows = scored[scored["size"] == size].sort_values("imse")
    rows = rows.iloc[np.argsort(rows.no_fit.to_numpy() > rows.no_fit.min() + 0.1, kind="stable")]
    best, *others = rows.itertuples()
    close = [row for row in others if not row.imse - best.imse > 2 * np.hypot(best.imse_error, row.imse_error)]
    if not others:
        sentence = f"With {size} units, this method misses the true reliability by about {_points(best.imse)}."
    elif close:
        sentence = f"With {size} units, {_named(best.method)} does best, but {_named(close[0].method)} is as good."
    else:
        sentence = f"With {size} units, {_named(best.method)} gives the most accurate reliability."
    truth, covered = run.design.truth.parameters[parameter], rows[rows.coverage.notna()]
    headlines = [
        Headline(
            "Typical error in reliability", _points(best.imse), METHODS[best.method], "The square root of the IMSE."
        ),
        Headline(f"Bias of {parameter}", number(best.bias, 2), f"true value {number(truth, 4)}", MEASURES["bias"][1]),
        Headline("Failed fits", percent(best.failed), METHODS[best.method], MEASURES["failed"][1]),
    ]
    headlines += [
        Headline(
            "Coverage of 95 % bounds", percent(round(row.coverage, 2)), METHODS[row.method], MEASURES["coverage"][1]
        )
        for row in covered.head(1).itertuples()
    ]
    silent = [METHODS[method] for method in run.experiment.methods if method not in set(scored.method)]
    cautions = [f"No fit from: {', '.join(silent)}. It does not apply to this family or censoring."] if silent else []
    if best.failed > 0.1:
        cautions.append("Many fits ended at a limit of the family. Bias, MSE and coverage describe only the others.")
    return Answer(sentence, tuple(headlines), tuple(cautions), basis)


def study_table(results: pd.DataFrame, parameter: str) -> Table:
    rows = results[results.parameter == parameter]
    frame = pd.DataFrame({"Units": rows["size"], "Method": rows.method.map(METHODS)})
    helps: dict[str, str] = {}
    for key, (label, words) in MEASURES.items():
        frame[label], frame[f"± {label}"] = rows[key], rows[f"{key}_error"]
        helps |= {label: words, f"± {label}": "The Monte Carlo standard error: what more samples would remove."}
    formats = {name: (lambda value: number(value, 2)) if "±" in name else number for name in helps}
    return Table(f"Estimates of {parameter}", frame, formats, helps)


def _named(method: str) -> str:
    label = METHODS[method]
    return label if method in WEIBULL_ONLY else label[0].lower() + label[1:]


def _points(imse: float) -> str:
    return f"{number(100 * np.sqrt(imse), 2)} points"
