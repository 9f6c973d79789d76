"""How available and reliable is the plant, and to what is that most sensitive?"""

from dataclasses import replace

from reliadash.plant.design.build import plant_of
from reliadash.study.document import Study
from reliadash.study.plant import solvable_design
from reliadash.views.profit.history import projecting
from reliadash.views.screen import Screen, View
from reliadash.views.system import markov
from reliadash.views.system.ahead import ahead_blocks
from reliadash.views.system.asking import asking_view
from reliadash.views.system.earlier import Blocks, with_earlier
from reliadash.views.system.free_form import chain_views
from reliadash.views.system.real_reliability import real_reliability_blocks
from reliadash.views.system.simulation import simulation_blocks
from reliadash.views.system.supply import led_by_supply

_CURVES, _VALUES, _HEADING = "Availability and reliability", "Table of values", "Markov model"
_IN_THE_CURVES = ("reliability", "hazard")
_AHEAD = with_earlier(led_by_supply(ahead_blocks), rates_only=True)


def _is_new(study: Study) -> bool:
    """The Markov views start from new, so an operating plant's report leaves them out."""
    return not solvable_design(study).is_operating


def _wears_out(study: Study) -> bool:
    return any(part.life for part in plant_of(solvable_design(study)).subsystems)


def _markov_view(label: str, blocks: Blocks, heading: str = "", under: str = "") -> View:
    blocks = blocks if under else with_earlier(blocks, rates_only=True)
    return replace(asking_view(label, blocks, heading, _is_new, with_prices=False), under=under)


_CHAIN_VIEWS = {
    "availability": View(_CURVES, with_earlier(chain_views.curve_blocks), "Availability", formerly=_IN_THE_CURVES),
    "values": View(_VALUES, chain_views.value_blocks, "Availability", under="availability"),
    "diagram": View("State diagram", with_earlier(chain_views.diagram_blocks), "Availability"),
    "states": View("State probabilities", with_earlier(chain_views.state_blocks)),
}
_PLANT_VIEWS = {
    "availability": replace(_markov_view(_CURVES, markov.curve_blocks, _HEADING), formerly=_IN_THE_CURVES),
    "values": _markov_view(_VALUES, markov.value_blocks, _HEADING, under="availability"),
    "mttf": _markov_view("MTTF", markov.mttf_blocks),
    "sweeps": _markov_view(_VALUES, markov.sweep_blocks, under="mttf"),
    "sensitivity": replace(
        _markov_view("Sensitivity", markov.sensitivity_blocks, "Sensitivity"), formerly=("tornado", "copula")
    ),
    "derivatives": _markov_view(_VALUES, markov.derivative_blocks, "Sensitivity", under="sensitivity"),
    "states": _markov_view("States", markov.state_blocks),
    "diagram": _markov_view("The whole plant’s diagram, and the values", markov.diagram_blocks, under="states"),
    "blocks": projecting(asking_view("Plant forecast", _AHEAD, "Availability", with_prices=False), "year"),
    "simulation": asking_view("Wear-out", simulation_blocks, "Wear-out", _wears_out, with_prices=False),
    "real reliability": replace(
        asking_view("Reliability and MTTF with wear-out", real_reliability_blocks, with_prices=False),
        under="simulation",
    ),
}
_COPULA = _markov_view("Copula repair against ordinary repair", markov.copula_blocks, under="sensitivity")


def _views(study: Study) -> dict[str, View]:
    if study.plant.model == "chain":
        return _CHAIN_VIEWS
    return _PLANT_VIEWS | ({"copula": _COPULA} if study.plant.design.policy == "renew" else {})


SYSTEM = Screen("system", _views, "Markov model")
