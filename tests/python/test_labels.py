"""Labelled arrays: advecta.xarray, and what plain advecta.shift makes of them."""

import dask
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import advecta
from advecta.xarray import shift

RANDOM = np.random.default_rng(0)
X = [10, 20, 30, 40]
F = xr.DataArray(
    RANDOM.random((4, 4, 8)),
    dims=("x", "y", "v"),
    coords={"x": ("x", X, {"units": "m"}), "v": np.arange(8.0), "time": 3, "r": ("y", X)},
    name="f",
    attrs={"species": "e"},
)
S = xr.DataArray([0.1, 0.7, -1.3, 2], coords={"x": X})
ALONG_V = advecta.shift(F.values, S.values[:, None])


def close(got, want):
    assert_allclose(got, want, rtol=0, atol=1e-14)


def never(*arguments, **keywords):
    raise AssertionError("dask was asked to compute")


def test_names_and_labels_are_kept():
    got = shift(F, S, "v")
    close(got, ALONG_V)
    xr.testing.assert_identical(got, F.copy(data=got.values))
    got = shift(F.transpose("v", "y", "x"), S, dim="v")
    assert got.dims == ("v", "y", "x")
    close(got.T, ALONG_V)
    assert_array_equal(shift(F, 1, "x"), F.roll(x=1))


def test_shifts_are_picked_by_label():
    more = xr.concat([S[::-1], xr.DataArray([9.0], coords={"x": [50]})], "x")
    close(shift(F, more, "v"), ALONG_V)
    close(shift(F, S.drop_vars("x"), "v"), ALONG_V)


def test_a_new_dimension_is_added():
    got = shift(F, xr.DataArray([0, 2], coords={"run": ["a", "b"]}), "v")
    assert got.dims == (*F.dims, "run")
    assert_array_equal(got.sel(run="b"), F.roll(v=2))


def test_shifts_and_fills_agree_on_a_new_dimension():
    line, fill = F[0, 0].drop_vars("x"), 100 * S
    ends = {"boundary": "constant", "fill_before": fill[::-1], "fill_after": -fill}
    want = [
        advecta.shift(line.values, s, boundary="constant", fill_before=100 * s, fill_after=-100 * s)
        for s in S.values
    ]
    close(shift(line, S, "v", **ends).T, want)
    assert_array_equal(shift(line, 1, "v", **ends)[0].sel(x=X), fill)
    assert_array_equal(shift(line, -1, "v", **ends)[-1].sel(x=X), -fill)
    with pytest.raises(ValueError, match="fill has no fill for x=40"):
        shift(line, S, "v", boundary="constant", fill=fill.assign_coords(x=[10, 20, 30, 50]))


def test_a_new_dimension_replaces_a_scalar_of_its_name():
    got = shift(F.sel(x=20), S[::-1], "v")
    close(got.sel(x=10), advecta.shift(F.values[1], 0.1))


def test_a_variable_gains_a_dimension_with_the_labels_of_its_dataset():
    data = xr.Dataset({"line": ("v", F.values[0, 0])}, coords={"x": X})
    close(shift(data, S[::-1], "v").line[:, 0], advecta.shift(F.values[0, 0], 0.1))
    with pytest.raises(ValueError, match="s has no shift for x=40"):
        shift(data, S[:3], "v")


def test_names_that_f_lacks_do_not_place_a_fill_for_several_axes():
    with pytest.raises(ValueError, match="for several axes it needs all 2"):
        advecta.shift(F.values[..., 0], 1, axis=(0, 1), boundary="constant", fill=S)


@pytest.mark.parametrize("chunks", [{"x": 1}, {"v": 3}, {"y": 3, "v": (2, 6)}])
@pytest.mark.parametrize("s", [S, S.chunk(x=3)], ids=["eager", "lazy"])
def test_dask_stays_lazy(chunks, s):
    lazy = F.astype("f").chunk(chunks)
    with dask.config.set(scheduler=never):
        got = shift(lazy, s, "v")
        with pytest.raises(ValueError, match="degree=99"):
            shift(lazy, s, "v", degree=99)
    assert (got.chunks, got.dtype) == (lazy.chunks, np.float32)
    assert_allclose(got.compute(), ALONG_V, atol=1e-6)


def test_lazy_shifts_and_integers():
    with dask.config.set(scheduler=never):
        got = shift(F, S.chunk(), "v")
    close(got, ALONG_V)
    counts = shift(xr.DataArray([0, 1, 2, 3], dims="x").chunk(2), 0.5, "x", degree=1)
    assert counts.dtype == np.float64
    close(counts, [1.5, 0.5, 1.5, 2.5])


def test_datasets_and_several_dimensions():
    data = xr.Dataset({"f": F, "n": F.sum("v")}, attrs={"run": 7})
    got = shift(data, (S, 1), ("v", "y"))
    close(got.f, np.roll(ALONG_V, 1, 1))
    assert_array_equal(got.n, data.n.roll(y=1))
    assert got.attrs == data.attrs


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"f": F.values}, TypeError, "give a DataArray"),
        ({"f": xr.Dataset({"f": F, "tag": F.v.astype(str).drop_vars("v")})}, TypeError, "'tag'"),
        ({"dim": "z"}, ValueError, "has the dimensions"),
        ({"dim": "x"}, ValueError, "varies along 'x'"),
        ({"s": S.values}, TypeError, "no names"),
        ({"s": S[:3]}, ValueError, "no shift for x=40"),
        ({"s": S[:3].drop_vars("x")}, ValueError, "3 values along 'x'"),
        ({"s": S.assign_coords(x=[10, 10, 30, 40])}, ValueError, "repeats labels"),
        ({"s": S[:2], "dim": ("y", "v")}, ValueError, "give a tuple"),
        ({"out": F}, TypeError, "takes no out"),
    ],
)
def test_refusals(arguments, error, words):
    with pytest.raises(error, match=words):
        shift(**{"f": F, "s": S, "dim": "v", **arguments})


def test_a_plain_shift_names_the_dimension_that_must_not_vary():
    with pytest.raises(ValueError, match="s varies along 'x'.*shift_per"):
        advecta.shift(F, S, axis=0)
    with pytest.raises(ValueError, match="fill varies along 'x'"):
        advecta.shift(F, 1, axis=0, boundary="constant", fill=S)


PLAIN = {
    "function": advecta.shift,
    "plan": lambda f, s: advecta.Plan(f).shift(f, s),
    "several axes": lambda f, s: advecta.shift(f, (0, s), (0, 2)),
}


@pytest.mark.parametrize("plain", PLAIN.values(), ids=PLAIN)
def test_plain_shifts_go_by_name_too(plain):
    close(plain(F, S), ALONG_V)
    close(plain(F.variable, S.variable), ALONG_V)
    both = S * xr.DataArray([1, 2, 3, 4], dims="y")
    close(plain(F, both.transpose("y", "x")), advecta.shift(F.values, both.values))
    with pytest.raises(ValueError, match="different labels along 'x'"):
        plain(F, S[::-1])
    with pytest.raises(ValueError, match="dimension 'z'"):
        plain(F, both.rename(y="z"))
    with pytest.warns(UserWarning, match="taken by position") as caught:
        close(plain(F.values, S), advecta.shift(F.values, S.values))
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.filterwarnings("error")
def test_labelled_shifts_that_fit_one_way_need_no_names_on_f():
    close(advecta.shift(F.values[:, 0], S), ALONG_V[:, 0])


def test_a_series_for_a_data_frame():
    table = pd.DataFrame({"a": [1, 2, 3], "b": [4, 5, 6]})
    for s in (pd.Series({"a": 1, "b": 0}), pd.Series([1, 0])):
        assert_array_equal(advecta.shift(table, s, axis=0), [[3, 4], [1, 5], [2, 6]])
    with pytest.raises(ValueError, match="different labels"):
        advecta.shift(table, pd.Series({"b": 0, "a": 1}), axis=0)
