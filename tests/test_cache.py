"""The cache's budget, against byte counts that are known beforehand."""

import gc
import weakref

import numpy as np
import pandas as pd
import pytest

from reliadash.cache import Cache
from reliadash.reading.source import Source

MB = 1_000_000


def test_results_are_freed_once_they_outweigh_the_budget():
    compute = Cache(10.5 * MB).remember(lambda at: np.zeros(MB, np.uint8))
    results = [weakref.ref(compute(at)) for at in range(30)]
    gc.collect()
    assert [result() is not None for result in results] == [False] * 20 + [True] * 10


def test_a_loop_over_the_sites_of_one_large_file_does_not_evict_itself():
    source, calls = Source(content=bytes(50 * MB)), []
    cache = Cache(80 * MB)
    compute = cache.remember(lambda source, site: calls.append(site))
    for site in [*range(876)] * 2:
        compute(source, site)
    assert calls == [*range(876)]
    assert cache.held_bytes > 50 * MB


def test_a_result_in_use_outlasts_newer_ones():
    compute = Cache(3.5 * MB).remember(lambda at: np.zeros(MB, np.uint8))
    first = compute(0)
    for at in range(1, 10):
        compute(at)
        assert compute(0) is first


@pytest.mark.parametrize(
    "make",
    [
        lambda: pd.DataFrame({"a": np.zeros(MB // 8)}),
        lambda: pd.DataFrame({"a": ["x" * 992] * 1000}),
        lambda: {"view": np.zeros(MB, np.uint8)[:5]},
        lambda: tuple(f"{at:943}" for at in range(1000)),
    ],
    ids=["numbers", "text", "a view of an array", "names"],
)
def test_a_megabyte_weighs_a_megabyte(make):
    cache = Cache(10 * MB)
    cache.remember(make)()
    assert cache.held_bytes == pytest.approx(MB, rel=0.02)


def test_progress_is_no_part_of_the_key():
    compute = Cache(MB).remember(lambda size, progress: object())
    assert compute(1, progress=print) is compute(1, progress=None) is not compute(2, progress=None)


def test_a_file_too_large_for_the_budget_is_kept_while_it_is_used_and_freed_for_the_next():
    cache = Cache(MB)
    read, figure = cache.remember(lambda at: np.zeros(8 * MB, np.uint8)), cache.remember(lambda at: at)
    first = weakref.ref(read(0))
    for at in range(50):
        figure(at)
        assert read(0) is first()
    read(1)
    assert first() is None
