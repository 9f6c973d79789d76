"""A study's meter data, and the contracts against which its availability is stated."""

from pydantic import Field

from reliadash.economics.statement.periods import StatementPeriod
from reliadash.economics.statement.terms import Contracts, Text
from reliadash.reading.recipe.meter import MeterRecipe
from reliadash.schema import Schema

MOST_METER_FILES = 500


class MeterFile(Schema):
    """A file as it was uploaded. Meter data has a recipe for each table in it, since an archive may hold several."""

    name: str = Field(default="", max_length=500)
    content: bytes = Field(default=b"", repr=False)
    recipes: tuple[MeterRecipe, ...] = ()


class MeterData(Schema):
    """`registers` list inverters or contract terms. `is_the_log` if the study has no tickets, and its stops serve."""

    files: tuple[MeterFile, ...] = Field(default=(), max_length=MOST_METER_FILES)
    registers: tuple[MeterFile, ...] = Field(default=(), max_length=10)
    site_names: tuple[tuple[Text, Text], ...] = Field(default=(), max_length=10_000)  # in the files, and in the log
    finds_snow: bool = True
    is_the_log: bool = False


class AvailabilitySettings(Schema):
    period: StatementPeriod | None = None  # None suits the data; the filter's period comes before either
    contracts: Contracts = Contracts()  # what every site excuses is in the plant's rules, which its forecast shares
    site: Text | None = None  # whose inverters are shown; None is the one that lost the most
