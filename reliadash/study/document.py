"""The study: everything on screen, as one value."""

from typing import Self

from reliadash.life.settings import Model
from reliadash.reading.source import Source
from reliadash.schema import Schema
from reliadash.study.settings.decisions import DecisionSettings
from reliadash.study.settings.explorer import EstimatorSettings, ExplorerSettings
from reliadash.study.settings.fit import FitSettings
from reliadash.study.settings.money import MoneySettings
from reliadash.study.settings.plant import PlantSettings
from reliadash.study.settings.report import ReportSettings, ValidationSettings
from reliadash.study.settings.trend import TrendSettings


class Study(Schema):
    presenting: bool = False
    source: Source = Source()
    fit: FitSettings = FitSettings()
    trend: TrendSettings = TrendSettings()
    explorer: ExplorerSettings = ExplorerSettings()
    estimators: EstimatorSettings = EstimatorSettings()
    plant: PlantSettings = PlantSettings()
    money: MoneySettings = MoneySettings()
    decisions: DecisionSettings = DecisionSettings()
    report: ReportSettings = ReportSettings()
    validation: ValidationSettings = ValidationSettings()

    def with_source(self, source: Source) -> Self:
        """With another file. Choices that were made for the last one would mislead, so they go; the plant stays."""
        fit = FitSettings(model=Model(confidence=self.fit.model.confidence))
        return self.changed("source", source).changed("fit", fit).changed("trend.component", None)
