"""Input just past a limit is told which limit it passed."""

import pytest

from reliadash.errors import InputError
from reliadash.reading.limits import check_bytes
from reliadash.reading.options import life_set_named
from reliadash.reading.source import Source, reading


def test_a_file_one_byte_too_large():
    check_bytes(200_000_000)
    with pytest.raises(InputError, match=r"is 200,000,001 bytes, and the limit is 200 MB \(200,000,000 bytes\)"):
        check_bytes(200_000_001)
    with pytest.raises(InputError, match="is 350 MB, and the limit is 200 MB"):
        check_bytes(350_000_000)


@pytest.mark.parametrize(
    ("cell", "reason"), [("1e101", "outside the range"), ("2.5E-101", "outside the range"), ("1e1x1", "not a number")]
)
def test_a_number_too_large_or_too_small(cell, reason):
    lives = "".join(f"{hours}\n" for hours in [*range(10, 300, 7), cell])
    [given] = reading(Source(content=f"hours\n{lives}".encode())).account.reasons
    assert reason in given


def test_one_of_too_many_failure_modes():
    def with_modes(count):
        rows = "".join(f"{10 + row},failed,M{row % count}\n" for row in range(900))
        return Source(content=f"hours,status,failure mode\n{rows}".encode())

    assert life_set_named(with_modes(200), "M7", repairs=False).data.failures == 5
    with pytest.raises(InputError, match=r"has 300 failure modes, .* only up to 200"):
        life_set_named(with_modes(300), "M7", repairs=False)
