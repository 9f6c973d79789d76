"""The worked examples of the home screen, which are study files in data/."""

from dataclasses import dataclass

from reliadash.cache import remembered
from reliadash.locations import DATA_FOLDER
from reliadash.reading.source import DataFile, Source
from reliadash.study import archive
from reliadash.study.document import Study


@dataclass(frozen=True)
class Example:
    name: str  # of its file
    title: str
    description: str
    screen: str  # where it opens

    def study(self) -> Study:
        return archive.load((DATA_FOLDER / f"{self.name}.reliadash").read_bytes())


LEAD = Example("pv_plant", "A solar fleet", "36 synthetic sites, from their tickets to a forecast and money.", "fleet")
EXAMPLES = (
    LEAD,
    Example("generator_fans", "Generator fans", "70 fans, of which 12 failed. Do they wear out?", "fit"),
    Example("aarset_devices", "A bathtub curve", "50 devices with early failures and then wear-out.", "fit"),
    Example("carbon_fibres", "Carbon fibres", "66 strengths, with the three fits of the Weibull-epsilon paper.", "fit"),
    Example("nebulizers", "Nebulizers", "30 hospital nebulizers, taken as a complete sample.", "fit"),
    Example("nebulizers_of_100", "Nebulizers, 30 of 100", "The same, as a test stopped at the 30th failure.", "fit"),
    Example(
        "pv_reliability_table", "A reliability table", "Lomax curves through a PV system's published table.", "fit"
    ),
    Example(
        "published_system", "The published PV system", "Maihulla and Yusuf's five subsystems, solved exactly.", "system"
    ),
)


@remembered
def example_file(name: str) -> Source:
    return Source(name=name, content=(DATA_FOLDER / name).read_bytes(), is_example=True)


@remembered
def example_log() -> Source:
    """The synthetic fleet's tickets, with a later export and the register."""
    update, register = (
        DataFile(name=name, content=example_file(name).content)
        for name in ("synthetic_fleet_update.csv", "synthetic_fleet_sites.csv")
    )
    return example_file("synthetic_fleet_tickets.csv").updated(later_exports=(update,), register_file=register)


def or_example(source: Source) -> Source:
    """The source if it has a file, and otherwise the example log."""
    return source if source.content else example_log()
