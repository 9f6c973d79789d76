"""Giving a plant the lives of all its parts at once."""

from collections.abc import Sequence

from reliadash.errors import InputError
from reliadash.life.settings import FitChoice, Model, Sample
from reliadash.plant.design.build import used_rows
from reliadash.study.document import Study
from reliadash.study.edits.plant import with_fit
from reliadash.study.plant import design_of
from reliadash.study.weibull_table import WeibullRow


def with_weibull_lives(study: Study, rows: Sequence[WeibullRow]) -> Study:
    """Each row's subsystem follows its Weibull from now on, and is added if the plant lacks it.

    A subsystem that cannot take its fit keeps its rate. If none can, the first reason is raised.
    """
    source, changed, faults = study.source, False, []
    for row in rows:
        names = (each.name for each in used_rows(design_of(study)) if row.name in (each.component, each.name))
        choice = FitChoice(sample=Sample(life_set=row.life_set.key), model=Model(family="weibull"))
        try:
            study, changed = with_fit(study, source, next(names, None), choice), True
        except InputError as error:
            faults.append(f"{row.name}: {error}")
    if faults and not changed:
        raise InputError(faults[0])
    return study.with_open_view("system", "blocks")
