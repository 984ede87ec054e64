"""Strang splitting and its compositions, and advection with a source on top of them."""

import operator
from collections.abc import Callable

import numpy as np

from advecta import _core
from advecta._arguments import check_output
from advecta._grid import Doubles, Function, Grid, checked

Flow = Callable[[float], object]


def split(outer: Flow, inner: Flow, dt: float, steps: int = 1, order: int = 2) -> None:
    """Takes steps of length `dt` for u' = A(u) + B(u).

    `outer(t)` and `inner(t)` advance your state by a time t under A alone and under B alone.
    Order 2 is Strang's outer(dt/2), inner(dt), outer(dt/2). Orders 4 and 6 take 3 and 7 of those,
    some with t < 0. Half steps that meet are merged, so `outer` is called once more than `inner`.
    """
    _core.split(outer, inner, float(dt), operator.index(steps), operator.index(order))


class SourceAdvection:
    """Solves u_t + velocity u_x = source(x) on one line, by the grid's method and options."""

    def __init__(self, grid: Grid, velocity: float, source: Function) -> None:
        self._core = _core.SourceAdvection(grid._core, float(velocity), checked(source))
        self._shape = grid.coordinates().shape

    def advance(
        self, u: Doubles, dt: float, steps: int = 1, order: int = 2, carry: Doubles | None = None
    ) -> None:
        """Takes steps of `advecta.split` on `u`, in place. A grid with carry=True needs a carry."""
        given = {"u": u} if carry is None else {"u": u, "carry": carry}
        arrays = [check_output(k, v, self._shape, np.dtype(np.float64)) for k, v in given.items()]
        lines = [np.require(array, requirements=["C", "A"]) for array in arrays]
        stepping = float(dt), operator.index(steps), operator.index(order)
        if carry is None:
            self._core.advance(lines[0], *stepping)
        else:
            self._core.advance_carry(lines[0], lines[1], *stepping)
        for array, line in zip(arrays, lines, strict=True):
            array[...] = line
