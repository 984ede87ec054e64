"""Shifts for JAX on the CPU, which work under jit, vmap, scan, jvp and grad.

XLA calls the library through its foreign function interface, so no Python runs in a compiled step.
"""

import functools
from collections.abc import Sequence
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from advecta._arguments import OptionOrFills, Spread, as_data, as_doubles, axis_of, shifts_and_axes
from advecta._fills import ENDS, check_rank_for_axes, fill_arrays
from advecta._frameworks import Operation, checked_spread, options_without_state
from advecta._jax_primitives import bind, grouped, no_fill, varying_like
from advecta._labels import placed_by_labels

__all__ = ["shift"]


def _as_array(name: str, value: Any, convert: Any) -> jax.Array:
    """In a type that the library has. What is not JAX's is converted as `advecta.shift` does."""
    is_jax = any(isinstance(leaf, jax.Array) for leaf in jax.tree.leaves(value))
    array = jnp.asarray(value if is_jax else convert(name, value))
    if not jnp.issubdtype(array.dtype, jnp.inexact):
        return array.astype(float)
    return array if array.dtype.itemsize >= 4 else array.astype(jnp.float32)


@functools.partial(jax.jit, static_argnums=0, inline=True)
def _shift_along(operation: Operation, f: jax.Array, *numbers: jax.Array) -> jax.Array:
    """The shifts and the fills have the rank of `f`."""
    s, *fills = (grouped(a, f.shape, operation.axis) for a in numbers)
    for each in (s, *fills):
        f = varying_like(f, each.real) if each.size else f
    if not jnp.iscomplexobj(f):
        return bind(operation, f, s, *fills)
    real, imaginary = operation.by_part()
    marked = [jnp.where(jnp.isnan(fill), complex(np.nan, np.nan), fill) for fill in fills]
    return jax.lax.complex(
        bind(real, f.real, s, *(fill.real for fill in marked)),
        bind(imaginary, f.imag, s, *(fill.imag for fill in marked)),
    )


def _as_fill(name: str, value: Any, f: Any, lines: Spread, dtype: np.dtype[Any]) -> jax.Array:
    if not any(isinstance(leaf, jax.Array) for leaf in jax.tree.leaves(value)):
        return jnp.asarray(fill_arrays({ENDS[0]: (name, value)}, f, lines, dtype)[0])
    fill = _as_array(name, value, as_data)
    if jnp.iscomplexobj(fill) and dtype.kind != "c":
        raise TypeError(f"{name} is complex, and f has the type {dtype}")
    return fill.reshape(lines.placed(name, fill.shape))


def shift(f: Any, s: Any, axis: int | Sequence[int] = -1, **options: OptionOrFills) -> jax.Array:
    """Returns `f` with each line along `axis` shifted by `s` cells: out[i] = f[i - s].

    The arguments are those of `advecta.shift`, without `out` and `carry`. `f`, `s` and fills that
    are arrays may be traced and differentiated, in both modes and to any order. `axis` and the
    other options are static. Limiters, bounds, a fill of NaN and shifts that vary along a line have
    no derivatives. A shift whose value is at fault is an error when the program runs.
    """
    text, by_end = options_without_state(__name__, options)
    data = _as_array("f", f, as_data)
    steps = [(each, axis_of(data.shape, along)) for each, along in shifts_and_axes(s, axis)]
    if len({along for _, along in steps}) > 1:
        check_rank_for_axes(by_end, f, data.ndim)
    for each, along in steps:
        spread = checked_spread(data.shape, along, data.dtype, text)
        shifts = _as_array("s", placed_by_labels("s", each, f, spread), as_doubles)
        if jnp.iscomplexobj(shifts):
            raise TypeError(f"s has the type {shifts.dtype}; it must hold real numbers")
        fills = (
            _as_fill(*by_end[end], f, spread.by_line(), data.dtype) if end in by_end else no_fill()
            for end in ENDS
        )
        shifts = shifts.reshape(spread.placed("s", shifts.shape))
        data = _shift_along(Operation(along, text), data, shifts, *fills)
    return data
