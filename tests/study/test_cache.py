import gc
import weakref

from reliadash.study.cache import remembered
from reliadash.study.settings.source import Source


class Result:
    pass


def survivors(sources):
    compute = remembered(lambda source: Result())
    results = [weakref.ref(compute(source)) for source in sources]
    gc.collect()
    return sum(result() is not None for result in results)


def test_old_results_are_freed_and_large_files_sooner():
    assert survivors(Source(name=str(at)) for at in range(200)) == 32
    assert survivors(Source(name=str(at), content=bytes(100_000_000)) for at in range(4)) == 2


def test_progress_is_no_part_of_the_key():
    compute = remembered(lambda size, progress: Result())
    assert compute(1, progress=print) is compute(1, progress=None) is not compute(2, progress=None)
