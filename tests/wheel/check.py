"""The checks of scripts/test-wheel. Each needs a process of its own, and only NumPy."""

import ctypes
import importlib
import os
import re
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np


def loaded_libraries():
    return set(re.findall(r"/\S+\.so\S*", Path("/proc/self/maps").read_text()))


def shift_on_threads():
    advecta = importlib.import_module("advecta")
    f = np.random.default_rng(0).random((512, 512))
    threaded, serial = (advecta.shift(f, 0.3, method="fourier", threads=n) for n in (0, 1))
    assert np.array_equal(threaded, serial)
    assert np.array_equal(advecta.shift(f, 5), np.roll(f, 5, 1))


def readme(path):
    names = {}
    for listing in re.findall("^```python\n(.*?)^```", Path(path).read_text(), re.M | re.S):
        exec(listing, names)
    assert names["advecta"].__file__.startswith(sys.prefix)


def alone():
    libraries, threads = loaded_libraries(), len(os.listdir("/proc/self/task"))
    shift_on_threads()
    assert len(os.listdir("/proc/self/task")) > threads or len(os.sched_getaffinity(0)) == 1
    added = loaded_libraries() - libraries
    assert any("advecta.libs/libtbb-" in path for path in added), added
    runtime = re.compile(r"/lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+)\.so")
    # The second has the modules of the standard library that Python does not have built in.
    own = sys.prefix, sysconfig.get_config_var("DESTSHARED")
    foreign = [p for p in added if not p.startswith(own) and not runtime.search(p)]
    assert not foreign, foreign


def beside(other, host, scope, first):
    if first == "advecta":
        shift_on_threads()
    ctypes.CDLL(other, {"local": os.RTLD_LOCAL, "global": os.RTLD_GLOBAL}[scope])
    sum_below = ctypes.CDLL(host).sum_below
    sum_below.argtypes, sum_below.restype = [ctypes.c_long], ctypes.c_long
    assert sum_below(1000) == 499_500
    with ThreadPoolExecutor(1) as pool:
        sums = pool.map(sum_below, [100_000] * 20)
        for _ in range(5):
            shift_on_threads()
        assert set(sums) == {4_999_950_000}
    assert sum(bool(re.search(r"/libtbb[-.]", path)) for path in loaded_libraries()) == 2


if __name__ == "__main__":
    # What this imports is not the wheel's.
    importlib.import_module("numpy.random")
    {"readme": readme, "alone": alone, "beside": beside}[sys.argv[1]](*sys.argv[2:])
