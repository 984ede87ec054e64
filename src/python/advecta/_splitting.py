"""Strang splitting and its compositions, and advection with a source on top of them."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from advecta import _core
from advecta._arguments import PICKLE_FORMAT, as_real, check_apart, check_format, check_output
from advecta._containers import check_same_unit
from advecta._grid import Doubles, Function, Grid

Flow = Callable[[float], object]


def split(outer: Flow, inner: Flow, dt: float, steps: int = 1, order: int = 2) -> None:
    """Takes steps of length `dt` for u' = A(u) + B(u).

    `outer(t)` and `inner(t)` advance your state by a time t under A alone and under B alone.
    Order 2 is Strang's outer(dt/2), inner(dt), outer(dt/2). Orders 4 and 6 take 3 and 7 of those,
    some with t < 0. Half steps that meet are merged, so `outer` is called once more than `inner`.
    """
    _core.split(outer, inner, as_real("dt", dt), operator.index(steps), operator.index(order))


class SourceAdvection:
    """Solves u_t + velocity u_x = source(x) on one line, by the grid's method and options."""

    def __init__(self, grid: Grid, velocity: float, source: Function) -> None:
        self._start(grid, as_real("velocity", velocity), grid.sample(source))

    def _start(self, grid: Grid, velocity: float, source: Doubles) -> None:
        self._core = _core.SourceAdvection(grid._core, velocity, source)
        self._arguments = grid, velocity, source
        self._shape = source.shape

    def __getstate__(self) -> dict[str, Any]:
        """The source goes as its samples, since a function such as a lambda cannot be pickled."""
        return {"format": PICKLE_FORMAT, "arguments": self._arguments}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format("SourceAdvection", state)
        self._start(*state["arguments"])

    def advance(
        self, u: Doubles, dt: float, steps: int = 1, order: int = 2, carry: Doubles | None = None
    ) -> None:
        """Takes steps of `advecta.split` on `u`, in place. A grid with carry=True needs a carry.

        Ctrl-C stops it at once, and leaves `u` and the carry as they were.
        """
        given = {"u": u} if carry is None else {"u": u, "carry": carry}
        arrays = [check_output(k, v, self._shape, np.dtype(np.float64)) for k, v in given.items()]
        if carry is not None:
            check_apart("u", *arrays)
            check_same_unit("carry", carry, u)
        lines = [array.copy() for array in arrays]
        stepping = as_real("dt", dt), operator.index(steps), operator.index(order)
        if carry is None:
            self._core.advance(lines[0], *stepping)
        else:
            self._core.advance_carry(lines[0], lines[1], *stepping)
        for array, line in zip(arrays, lines, strict=True):
            array[...] = line
