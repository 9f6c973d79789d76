"""The words for a plant's output, which for equipment that is not solar is its time in service."""

from typing import NamedTuple


class Terms(NamedTuple):
    asset: str
    delivered: str
    lost_money: str
    lost_output: str


def terms_for(is_solar: bool) -> Terms:
    if is_solar:
        return Terms("site", "Energy delivered", "Lost revenue", "Lost energy (kWh)")
    return Terms("asset", "Availability", "Cost of downtime", "Hours down")
