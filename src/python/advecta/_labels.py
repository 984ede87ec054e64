"""Keeps labelled shifts and fills, of xarray or pandas, from landing on the wrong lines unseen.

Neither library is imported: their arrays are known by what they offer.
"""

import inspect
import itertools
import warnings
from collections.abc import Hashable
from typing import Any

from advecta._arguments import Spread
from advecta._containers import pure_numbers_of, values_of


def _names_of(value: Any) -> tuple[Hashable, ...]:
    return tuple(value.dims) if hasattr(type(value), "dims") else ()


def shares_names(s: Any, f: Any) -> bool:
    """Then they are matched by name, and otherwise by position."""
    return not set(_names_of(s)).isdisjoint(_names_of(f))


def _check_labels(name: str, what: str, own: Any, wanted: Any) -> None:
    """Both are pandas indexes, or None."""
    if own is not None and wanted is not None and not own.equals(wanted):
        raise ValueError(
            f"{name} and f have different labels along {what}; select those of f from {name}, "
            f"or give the bare values of {name}"
        )


def are_other_faces(own: Any, cells: Any) -> bool:
    """Faces have labels of their own, and go by position, unless they bear those of the cells."""
    return own is None or cells is None or len(own) != len(cells) or not cells.isin(own).all()


def varying_along(name: str, dim: Hashable) -> ValueError:
    """The error for shifts or fills that have the dimension of the lines."""
    one = "one shift, unless shift_per is point or face" if name == "s" else "one fill"
    return ValueError(f"{name} varies along {dim!r}; a line along it has {one}")


def _placed_by_name(name: str, s: Any, f: Any, spread: Spread) -> Any:
    own, dims = _names_of(s), _names_of(f)
    for dim in own:
        if dim not in dims:
            raise ValueError(f"{name} has the dimension {dim!r}, and f has only {dims}")
        if spread.per == "line" and dim == dims[spread.axis] and s.shape[own.index(dim)] != 1:
            raise varying_along(name, dim)
        labels = [getattr(a, "indexes", {}).get(dim) for a in (s, f)]
        if not (spread.per == "face" and dim == dims[spread.axis] and are_other_faces(*labels)):
            _check_labels(name, repr(dim), *labels)
    numbers_of = pure_numbers_of if name == "s" else values_of  # a fill has the data's unit
    values = numbers_of(name, s).transpose([own.index(dim) for dim in dims if dim in own])
    return values[tuple(slice(None) if dim in own else None for dim in dims)]


def _warn_if_ambiguous(name: str, s: Any, spread: Spread) -> None:
    lengths = [n for n in getattr(s, "shape", ()) if n != 1]
    if sum(list(fit) == lengths for fit in itertools.permutations(spread.full, len(lengths))) < 2:
        return
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(
        f"{name} has the dimensions {_names_of(s)}, which f does not name, and it fits several "
        f"axes of the shape {spread.shape}. It is taken by position, as in NumPy. Label f too, or "
        f"give the bare values of {name}",
        stacklevel=level,
    )


def placed_by_labels(name: str, s: Any, f: Any, spread: Spread) -> Any:
    """Shifts or fills that broadcast by position as their labels say."""
    if _names_of(s):
        if shares_names(s, f):
            return _placed_by_name(name, s, f, spread)
        _warn_if_ambiguous(name, s, spread)
    elif hasattr(type(f), "columns") and hasattr(type(f), "axes") and hasattr(type(s), "axes"):
        # A Series or a DataFrame for a DataFrame. Labels that have nothing in common say nothing.
        of_series = 1 - spread.axis if spread.per == "line" else spread.axis
        for axis, labels in zip((of_series,) if s.ndim == 1 else (0, 1), s.axes, strict=True):
            wanted = f.axes[axis]
            if spread.full[axis] == len(wanted) and labels.isin(wanted).any():
                _check_labels(name, f"axis {axis}", labels, wanted)
    return s
