"""The figures and tables of the three papers on life distributions."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from reliadash.distributions import distribution
from reliadash.errors import InputError
from reliadash.life import fit
from reliadash.life.settings import Curve
from reliadash.study.document import Study
from reliadash.views import theme
from reliadash.views.blocks import Block, Chart, Table
from reliadash.views.columns import Column
from reliadash.views.fit.charts import finite, observed_points
from reliadash.views.fit.curves.curve import curves_of
from reliadash.views.fit.lives import lives_in
from reliadash.views.validation import papers
from reliadash.views.validation.exhibits.exhibit import Exhibit, example

# Alpha, lam and delta: a reversed J, a skew to the right, a skew to the left, and a J.
_SHAPES = tuple(
    Curve.of("weibull_epsilon", values)
    for values in ((0.5, 0.2, 10.0), (1.5, 0.2, 10.0), (3.0, 0.09, 10.0), (1.0, 0.02, 10.0))
)
_SHAPES_REMARK = (
    "The text of Gongsin and Saporu names the shapes but not the parameter values, so these four sets are our own."
)
_SOLAR = (Curve.of("weibull_epsilon", (2.766, 0.080, 8.515)), Curve.of("weibull", (6.083, 6.380)))
_LOMAX = Curve.of("extended_lomax", (13.237, 8.648, 9.183, 5.984))
_LOMAX_REMARK = (
    "The text gives no parameter values for this figure, so it is drawn at the estimates printed in Table 2. "
    "At those, every unit fails within its first day."
)
# Saeed and Bandar's Table 1, in the order of the 30 failure times.
_TLEW_REAL = (
    "0.98182 0.97001 0.95818 0.93305 0.91292 0.89306 0.86213 0.81786 0.47215 0.46586 0.46434 0.38356 0.37406 0.33762 "
    "0.32336 0.31982 0.31616 0.23317 0.21626 0.19791 0.19555 0.11464 0.10100 0.06060 0.06034 0.05442 0.01565 0.01390 "
    "0.01170 0.01086"
)
_TLEW_MOMENTS = (
    "0.97457 0.96026 0.94658 0.91885 0.89751 0.87702 0.84596 0.80283 0.48976 0.48421 0.48286 0.41130 0.40285 0.37025 "
    "0.35742 0.35423 0.35092 0.27475 0.25885 0.24139 0.23913 0.15829 0.14376 0.09806 0.09775 0.09056 0.03673 0.03376 "
    "0.02989 0.02835"
)


def _explorer(*curves: Curve) -> Study:
    return Study().changed("explorer.curve", curves[0]).changed("explorer.kept", curves[1:])


def _residual_life(study: Study) -> Iterator[Block]:
    life = study.explorer.curve.life()
    ages, hover = life.ppf(np.linspace(0.01, 0.99, 50) * life.cdf(np.inf)), "%{y:.4~g} at %{x:.4~g}"
    with np.errstate(divide="ignore"):
        printed = finite(1 / life.hazard(ages))
    figure = theme.new_figure("Age (in the unit of the parameters)", "Mean residual life", yaxis_rangemode="tozero")
    figure.add_trace(theme.line(ages, finite(life.mean_residual_life(ages)), "By its definition", theme.MODEL, hover))
    figure.add_trace(theme.line(ages, printed, "By the printed equation 12", theme.OBSERVED, hover, "dash"))
    yield Chart("The mean residual life, as defined and as printed", figure)


def _solar_table(study: Study) -> Iterator[Block]:
    rows = [
        ("Weibull", "shape 6.083 (0.274), scale 6.380 (0.057)", 590.2, 2, "1184", "0.134 (0.000)"),
        (
            "Weibull-epsilon",
            "alpha 2.766 (0.168), lam 0.080 (0.002), delta 8.515 (0.157)",
            544.9,
            3,
            "1096",
            "0.071 (0.063)",
        ),
    ]
    columns = [
        "Family",
        "Printed estimates (standard errors)",
        "Printed -log L",
        "Parameters",
        "Printed AIC",
        "Printed KS (p)",
    ]
    frame = pd.DataFrame(rows, columns=columns)
    frame["AIC from that -log L"] = 2 * frame["Printed -log L"] + 2 * frame["Parameters"]
    yield Table("The printed fits to the solar radiation", frame, {"AIC from that -log L": Column(digits=5)})


def _fibre_table(study: Study) -> Iterator[Block]:
    yield papers.weibull_epsilon().table()


def _lomax_table(study: Study) -> Iterator[Block]:
    days, printed = papers.published_table("pv_reliability_table").to_numpy().T
    frame = pd.DataFrame({"Time (days)": days, "Printed": printed})
    if curves := curves_of(study.source, ("extended_lomax",)):
        frame["Ours: Extended Lomax by least squares"] = curves.fits[0].fit.life.sf(days)
    frame["At the printed estimates"] = _LOMAX.life().sf(days)
    yield Table("Printed and computed reliability", frame, dict.fromkeys(frame.columns[1:], Column(decimals=5)))


def _lomax_estimates(study: Study) -> Iterator[Block]:
    ours = {check.quantity: check.ours for check in papers.extended_lomax().checks}
    rows = [
        ("Printed: the proposed model", *_LOMAX.values),
        ("Ours: the proposed model, by least squares", *(ours[name] for name in _LOMAX.names)),
        ("Printed: Mohamed and Essam", 3.978, 2.967, 4.826, 5.034),
        ("Printed: Alsubie", 6.284, 6.936, 6.920, 3.961),
        ("Printed: Hashem and others", 0.284, None, 4.783, 0.947),
    ]
    frame = pd.DataFrame(rows, columns=["Model", *_LOMAX.names])
    yield Table("Printed and computed estimates", frame, dict.fromkeys(_LOMAX.names, Column(digits=5)))


def _nebulizers() -> Study:
    study = example("nebulizers_of_100").changed("fit.overlays", ())
    return study.changed("fit.model.family", "tlew")


def _nebulizer_table(study: Study) -> Iterator[Block]:
    weeks, by_partial_moments = (
        papers.published_table("nebulizers").weeks.to_numpy(),
        fit(lives_in(study).data, "tlew", "moments"),
    )
    if by_partial_moments.distribution is None:
        raise InputError(by_partial_moments.message)
    life = by_partial_moments.life
    real, by_moments = (np.array(column.split(), dtype=float) for column in (_TLEW_REAL, _TLEW_MOMENTS))
    figure, hover = theme.new_figure("Age (weeks)", "Reliability", yaxis_range=(0, 1.03)), "%{y:.5f} at %{x:.2f}"
    figure.add_trace(observed_points(weeks, real, "Printed: real", hover))
    figure.add_trace(observed_points(weeks, by_moments, "Printed: by moments", hover, marker_symbol="x"))
    ages = np.linspace(weeks[0], weeks[-1], 100)
    yield Chart(
        "Printed and computed",
        figure.add_trace(theme.line(ages, life.sf(ages), "Ours: by partial moments", theme.MODEL, hover)),
    )
    as_printed = distribution("tlew", alpha=2.8, theta=3.3, eta=5.1, beta=3.4, gamma=1.4)
    columns = {
        "Printed: real": real,
        "Printed: by moments": by_moments,
        "Ours": life.sf(weeks),
        "At the printed estimates": as_printed.sf(weeks),
    }
    frame = pd.DataFrame({"Time (weeks)": weeks} | columns)
    yield Table("Printed and computed reliability", frame, dict.fromkeys(columns, Column(decimals=5)))


_shapes, _solar, _lomax = (partial(_explorer, *curves) for curves in (_SHAPES, _SOLAR, [_LOMAX]))
_fibres, _reliabilities = partial(example, "carbon_fibres"), partial(example, "pv_reliability_table")
_NOT_PRINTED = "The solar radiation data are not printed, so the fits cannot be repeated. These are the printed ones."

WEIBULL_EPSILON = (
    Exhibit("Figure 1", "Densities", "distributions", "pdf", _shapes, _SHAPES_REMARK),
    Exhibit("Figure 2", "Hazard rates", "distributions", "pdf", _shapes, _SHAPES_REMARK),
    Exhibit(
        "Figure 3",
        "Mean residual life",
        "distributions",
        "mean_residual_life",
        partial(_explorer, _SHAPES[1], _SHAPES[0], *_SHAPES[2:]),
        f"The printed equation is one over the hazard, which is right only where that is constant. {_SHAPES_REMARK}",
        _residual_life,
    ),
    Exhibit("Figure 4", "Solar radiation densities", "distributions", "pdf", _solar, _NOT_PRINTED),
    Exhibit(
        "Figure 5",
        "Carbon fibre densities",
        "fit",
        "functions",
        lambda: _fibres().changed("fit.model.family", "weibull"),
        "The three families are fitted here to the 66 fibres. Table 2 compares their estimates with the printed ones.",
    ),
    Exhibit("Table 1", "Solar radiation fits", "distributions", "pdf", _solar, _NOT_PRINTED, _solar_table),
    Exhibit(
        "Table 2",
        "Carbon fibre fits",
        "fit",
        "ranking",
        _fibres,
        "Ours are by maximum likelihood on the 66 fibres. With its AIC corrected, the Weibull is preferred.",
        _fibre_table,
    ),
)
EXTENDED_LOMAX = (
    Exhibit("Figure 1", "Density", "distributions", "pdf", _lomax, _LOMAX_REMARK),
    Exhibit("Figure 2", "Reliability", "distributions", "pdf", _lomax, _LOMAX_REMARK),
    Exhibit("Figure 3", "CDF", "distributions", "cdf", _lomax, _LOMAX_REMARK),
    Exhibit(
        "Table 1",
        "Reliability against days",
        "fit",
        "curves",
        _reliabilities,
        "The family can follow the printed table, but the printed estimates do not describe it.",
        _lomax_table,
    ),
    Exhibit(
        "Table 2",
        "Estimates",
        "fit",
        "curves",
        _reliabilities,
        "The data are reliabilities and not lives, so they have no likelihood. Ours are by least squares. "
        "The Lomax and the Kies-Lomax are compared with it in the chart that follows.",
        _lomax_estimates,
    ),
)
TLEW = (
    Exhibit(
        "Table 1",
        "Real and estimated reliability",
        "fit",
        "functions",
        _nebulizers,
        "With 30 of 100 units failed, reliability ends near 0.7. The printed columns fall almost to zero, as they "
        "would if the 30 were the whole sample: clear the number of units on test to see that reading. The headline "
        "figures are by maximum likelihood.",
        _nebulizer_table,
    ),
)
