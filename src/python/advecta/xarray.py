"""Shifts for xarray, which go by the names of dimensions, keep labels, and leave dask lazy."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import xarray as xr

import advecta
from advecta._arguments import Array, OptionOrFills, Spread, as_data, as_doubles, shifts_and_axes
from advecta._frameworks import checked_spread, options_without_state
from advecta._labels import are_other_faces, varying_along

__all__ = ["shift"]

_ALONG = "advecta's shifts along a line"  # a dimension, since faces outnumber cells


def _coordinates(f: xr.DataArray, whole: Any, numbers: Sequence[Any]) -> xr.Dataset:
    """Those of the result. A dimension that the shifts or fills add has the labels of `whole`,
    which is `f` or its Dataset, or else those of the first of `numbers` that has any."""
    result = f.coords.to_dataset()
    for each in {each for a in numbers for each in getattr(a, "dims", ()) if each not in f.dims}:
        result = result.drop_vars([each], errors="ignore")  # a scalar that selection has left
        if labelled := [a for a in (whole, *numbers) if each in getattr(a, "indexes", ())]:
            result = result.assign_coords(labelled[0][each].reset_coords(drop=True).coords)
    return result


def _aligned(
    name: str, s: Any, f: xr.DataArray, labels: xr.Dataset, dim: Hashable, spread: Spread
) -> xr.Variable:
    """The shifts or fills at those labels, in their order, with no labels of their own."""
    noun = "shift" if name == "s" else "fill"
    if not isinstance(s, xr.DataArray | xr.Variable):
        number = as_doubles(name, s) if name == "s" else as_data(name, s)
        if number.ndim > 0:
            raise TypeError(
                f"{name} has the shape {number.shape} and no names; give a number or a DataArray"
            )
        return xr.Variable((), number)
    if spread.per == "line" and dim in s.dims:
        raise varying_along(name, dim)
    if spread.per != "line" and dim not in s.dims and not set(s.dims) <= set(f.dims):
        raise ValueError(
            f"s has the dimensions {s.dims}; with shift_per={spread.per}, name that of the "
            f"{spread.per}s {dim!r}"
        )
    for each in s.dims:
        own, wanted = getattr(s, "indexes", {}).get(each), labels.indexes.get(each)
        by_position = each == dim and spread.per == "face" and are_other_faces(own, wanted)
        if own is not None and wanted is not None and not by_position and not own.equals(wanted):
            if not own.is_unique:
                raise ValueError(f"{name} repeats labels of {each!r}, and does not have those of f")
            places = own.get_indexer(wanted)
            if (places < 0).any():
                raise ValueError(f"{name} has no {noun} for {each}={wanted[places < 0][0]}")
            s = s.isel({each: places})
        size = s.sizes[each]
        if each == dim and size != spread.per_line:
            raise ValueError(
                f"s has {size} values along {dim!r}; shift_per={spread.per} needs {spread.per_line}"
            )
        if each != dim and each in f.dims and size != f.sizes[each]:
            raise ValueError(f"{name} has {size} values along {each!r}; f has {f.sizes[each]}")
    variable = s.variable if isinstance(s, xr.DataArray) else s
    return xr.Variable([_ALONG if each == dim else each for each in s.dims], variable.data)


def _shift_block(
    f: Array, s: Array, *fills: Array, ends: Sequence[str], options: dict[str, Any]
) -> Array:
    """The lines are along the last axis, in `s` too. `f` may lack dimensions of the others."""
    data, shifts = as_data("f", f), as_doubles("s", s)
    lines = np.broadcast_shapes(data.shape[:-1], shifts.shape[:-1], *map(np.shape, fills))
    if lines != data.shape[:-1]:
        data = np.broadcast_to(data, (*lines, data.shape[-1]))
    shifts = shifts.reshape((1,) * (data.ndim - shifts.ndim) + shifts.shape)
    return advecta.shift(data, shifts, -1, **options, **dict(zip(ends, fills, strict=True)))


def _shift_along(
    f: xr.DataArray, whole: Any, s: Any, dim: Hashable, options: dict[str, Any]
) -> xr.DataArray:
    variable = "f" if whole is f else f"the variable {f.name!r} of f"
    dtype = as_data(variable, np.empty(0, f.dtype)).dtype
    text, by_end = options_without_state(__name__, options)
    spread = checked_spread((f.sizes[dim],), 0, dtype, text)
    given = dict(by_end.values())
    labels = _coordinates(f, whole, [s, *given.values()])
    shifts = _aligned("s", s, f, labels, dim, spread)
    if _ALONG not in shifts.dims:
        shifts = shifts.set_dims((*shifts.dims, _ALONG))
    fills = [_aligned(name, fill, f, labels, dim, spread.by_line()) for name, fill in given.items()]
    lines = f.variable
    chunks = lines.chunksizes.get(dim, ())
    if len(chunks) > 1:  # a block needs whole lines, and the other dimensions make room for them
        lines = lines.chunk({name: -1 if name == dim else "auto" for name in f.dims})
    numbers = [
        a.chunk(
            {
                name: lines.chunksizes.get(name, -1 if lines.chunks or name == _ALONG else None)
                for name in a.dims
            }
        )
        if a.ndim > 0 and (lines.chunks is not None or a.chunks is not None)
        else a
        for a in (shifts, *fills)
    ]
    plain = {key: value for key, value in options.items() if not hasattr(value, "dims")}
    result = xr.apply_ufunc(
        _shift_block,
        lines,
        *numbers,
        kwargs={"ends": list(given), "options": {k: v for k, v in plain.items() if k not in given}},
        input_core_dims=[[dim], [_ALONG], *([] for _ in fills)],
        output_core_dims=[[dim]],
        dask="parallelized",
        output_dtypes=[dtype],
    ).transpose(*f.dims, ...)
    if len(chunks) > 1:
        result = result.chunk(dict(f.chunksizes))
    shifted = xr.DataArray(result, coords=labels.coords, name=f.name)
    shifted.attrs = dict(f.attrs)
    return shifted


def shift(f: Any, s: Any, dim: Hashable | Sequence[Hashable], **options: OptionOrFills) -> Any:
    """Returns `f` with each line along `dim` shifted by `s` cells: out[i] = f[i - s].

    Parameters
    ----------
    f
        A DataArray, or a Dataset, whose variables without `dim` pass through. The result has its
        coordinates, attributes and name. A dask array stays lazy, and keeps its chunks.
    s
        A number, or a DataArray without `dim`. It is matched to `f` by the names of its dimensions,
        and by their labels where both have them. A dimension that `f` lacks is added at the end.
        With shift_per="point" or "face" it may have `dim`. Faces go by position there.
    dim
        A name, or a tuple of names, which are shifted one after another. Then `s` is a tuple too,
        or one number for all.
    **options
        Those of `advecta.shift`. A fill may be a DataArray without `dim`, matched as `s` is.
    """
    if not isinstance(f, xr.DataArray | xr.Dataset):
        raise TypeError(f"f is a {type(f).__name__}; give a DataArray or a Dataset")
    options_without_state(__name__, options)
    options = {key: value for key, value in options.items() if key not in ("out", "carry")}
    for each, name in shifts_and_axes(s, dim, "dim"):
        if name not in f.dims:
            raise ValueError(f"dim is {name!r}; f has the dimensions {tuple(f.dims)}")
        if isinstance(f, xr.DataArray):
            f = _shift_along(f, f, each, name, options)
        else:
            lines = {key: array for key, array in f.data_vars.items() if name in array.dims}
            f = f.assign({key: _shift_along(a, f, each, name, options) for key, a in lines.items()})
    return f
