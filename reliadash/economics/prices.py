"""The prices at which a plant is valued."""

from typing import Any, Self

from pydantic import Field

from reliadash.schema import Schema


class Prices(Schema):
    """Every default is an assumption, for a 1 MWp plant. Amounts are in today's money."""

    currency: str = Field(default="$", max_length=12)
    capacity: float = Field(default=1000.0, ge=0.001, le=1e8)  # kWp
    specific_yield: float = Field(default=1600.0, ge=1, le=8760)  # kWh per kWp in the first year, with no outages
    degradation: float = Field(default=0.005, ge=0, le=0.5)  # a year
    tariff: float = Field(default=0.12, ge=0, le=1e6)  # per kWh
    fixed_cost: float = Field(default=15.0, ge=0, le=1e9)  # O&M per kWp a year
    capital: float = Field(default=750.0, ge=0, le=1e10)  # per kWp, besides the units that have a price
    discount_rate: float = Field(default=0.06, ge=0, le=1)
    years: int = Field(default=25, ge=1, le=60)
    repair_cost: float = Field(default=500.0, ge=0, le=1e12)  # for a subsystem that gives none
    typed: tuple[str, ...] = Field(default=(), max_length=20)  # the fields that the user gave; the rest are assumed
    accepted: bool = False  # whether the user has agreed to headlines that rest on the assumed ones

    def changed(self, path: str, value: Any) -> Self:
        if path in ("typed", "accepted"):
            return super().changed(path, value)
        return self.updated(**{path: value}, typed=tuple(dict.fromkeys((*self.typed, path))))

    @property
    def lacks(self) -> tuple[str, ...]:
        """The figures that every amount rests on, and that have been neither typed nor accepted."""
        return () if self.accepted else tuple(name for name in ("capacity", "tariff") if name not in self.typed)
