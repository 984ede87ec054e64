"""The operations of a plan as JAX's primitives, with their rules for XLA, derivatives and vmap."""

import functools
from collections.abc import Sequence
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.extend.core import Primitive
from jax.interpreters import ad, batching, mlir

from advecta import _core
from advecta._fills import ENDS
from advecta._frameworks import Operation, checked_plan

# Stored programs name them; src/python/xla_handler.h has their formats.
_TARGET, _SUMS_TARGET = "advecta_shift_v2", "advecta_weighted_sums_v1"

# Takes real f, s, and the fills before and after each line, which are empty if there are none.
_primitive = Primitive("advecta_shift")

# These take a factor before the same arrays, and are each other's transposes in it. They let a
# gradient in s sum each line of the derivative at once, with no array in between.
_scaled = Primitive("advecta_scaled_lines")  # the operation's lines, each times its number
_summed = Primitive("advecta_weighted_sums")  # the sum of each line times weights


def bind(operation: Operation, *arrays: jax.Array, primitive: Any = _primitive) -> jax.Array:
    return primitive.bind(*arrays, operation=operation)


_compiled = jax.jit(bind, static_argnums=0, static_argnames="primitive")


def _evaluate(primitive: Any, *arrays: jax.Array, operation: Operation) -> jax.Array:
    with jax.disable_jit(False):
        return _compiled(operation, *arrays, primitive=primitive)


def _one_for_a_line(shape: tuple[int, ...], axis: int) -> tuple[int, ...]:
    return (*shape[:axis], 1, *shape[axis + 1 :])


def _result_type(f: Any, *_: Any, operation: Operation) -> Any:
    operation.check(f.shape[operation.axis], f.dtype)
    return f.update(weak_type=False)


def _scaled_type(factor: Any, f: Any, *_: Any, operation: Operation) -> Any:
    return _result_type(f, operation=operation)


def _summed_type(factor: Any, f: Any, *_: Any, operation: Operation) -> Any:
    shape = _one_for_a_line(f.shape, operation.axis)
    return _result_type(f, operation=operation).update(shape=shape)


def _attributes(operation: Operation) -> dict[str, Any]:
    numbers = {name: np.int64(getattr(operation, name)) for name in ("axis", "form", "order")}
    return {"options": operation.options, **numbers}


def _lower(context: Any, *arrays: Any, operation: Operation) -> Any:
    f = context.avals_in[0]
    # A shift does not write ghost cells, so in place they pass through.
    has_ghosts = checked_plan(f.shape[operation.axis], f.dtype, operation.options)._has_ghosts
    lowering = jax.ffi.ffi_lowering(_TARGET, operand_output_aliases={0: 0} if has_ghosts else None)
    return lowering(context, *arrays, **_attributes(operation))


def _lower_summed(context: Any, *arrays: Any, operation: Operation) -> Any:
    return jax.ffi.ffi_lowering(_SUMS_TARGET)(context, *arrays, **_attributes(operation))


def _refuse_device(context: Any, *_: Any, operation: Operation) -> Any:
    raise ValueError(
        "advecta.jax.shift runs only on the CPU, and this computation is for "
        f"{', '.join(context.module_context.platforms)}; move its arrays with "
        "jax.device_put(x, jax.devices('cpu')[0]), or set JAX_PLATFORMS=cpu"
    )


def no_fill() -> jax.Array:
    return jnp.zeros(0, jnp.float32)


def _is_in_shard_map() -> bool:
    return bool(jax.sharding.get_abstract_mesh().manual_axes)


def _is_partitioned(*arrays: jax.Array) -> bool:
    """On an explicit mesh the types say so, and those of the products would not match."""
    return any(any(jax.typeof(a).sharding.spec) for a in arrays)


def varying_like(f: jax.Array, s: jax.Array) -> jax.Array:
    """Under shard_map the result has the type of `f`, which must then vary over every device axis
    that `s` does. A choice between the two has that type, and the compiler drops it."""
    if not _is_in_shard_map():
        return f
    return jnp.where(True, f, jax.lax.stop_gradient(s).astype(f.dtype))


def _tangent_of_f(df: jax.Array, f: jax.Array, *rest: jax.Array, operation: Operation) -> jax.Array:
    return bind(operation.linear(), df, *rest)


def _tangent_of_s(ds: jax.Array, f: jax.Array, *rest: jax.Array, operation: Operation) -> jax.Array:
    derivative, factor = operation.derivative(), ds.astype(f.dtype)
    if operation.form == _core.ADJOINT or f.size == 0 or _is_partitioned(f, ds):
        return bind(derivative, f, *rest) * factor
    derivative.check(f.shape[operation.axis], f.dtype)
    factor = jnp.broadcast_to(factor, _one_for_a_line(f.shape, operation.axis))
    if _is_in_shard_map():
        factor = varying_like(factor, f.ravel()[:1].sum())
    return bind(derivative, factor, f, *rest, primitive=_scaled)


def _tangent_of_fill(
    end: str, dfill: jax.Array, f: jax.Array, s: jax.Array, *_: jax.Array, operation: Operation
) -> jax.Array:
    operation.linear().check(f.shape[operation.axis], f.dtype)
    zeros = jnp.zeros_like(f)
    if operation.form != _core.AFFINE or dfill.size == 0:
        return zeros
    return bind(operation.inflow(end), zeros, s, no_fill(), no_fill()) * dfill.astype(f.dtype)


def _transpose(cotangent: Any, f: Any, *rest: Any, operation: Operation) -> tuple[Any, ...]:
    if any(map(ad.is_undefined_primal, rest)):
        raise TypeError("advecta.jax.shift is not linear in s, so it has no transpose there")
    if isinstance(cotangent, ad.Zero):
        return ad.Zero(f.aval), None, None, None
    return bind(operation.transposed(), cotangent, *rest), None, None, None


def grouped(numbers: jax.Array, shape: tuple[int, ...], axis: int) -> jax.Array:
    """As the handler takes them: on each side of the axis, whole or shared by all lines."""
    if numbers.size == 0:
        return numbers
    before, after = (
        numbers.shape[side] if set(numbers.shape[side]) <= {1} else shape[side]
        for side in (slice(axis), slice(axis + 1, None))
    )
    return jnp.broadcast_to(numbers, (*before, numbers.shape[axis], *after))


def _with_a_batch_axis(
    arrays: Sequence[jax.Array], axes: Sequence[int | None], operation: Operation, wholes: int
) -> list[jax.Array]:
    """The first arrays, of which `f` is the last, get all of it. Shifts and fills may share it."""
    size = next(a.shape[axis] for a, axis in zip(arrays, axes, strict=True) if axis is not None)
    moved = [
        a[None] if axis is None else jnp.moveaxis(a, axis, 0)
        for a, axis in zip(arrays, axes, strict=True)
    ]
    whole = [jnp.broadcast_to(a, (size, *a.shape[1:])) for a in moved[:wholes]]
    return whole + [grouped(a, whole[-1].shape, operation.axis + 1) for a in moved[wholes:]]


def _batch(
    arrays: Sequence[jax.Array], axes: Sequence[int | None], *, operation: Operation
) -> tuple[jax.Array, int]:
    return bind(operation.batched(), *_with_a_batch_axis(arrays, axes, operation, wholes=1)), 0


_TANGENTS = _tangent_of_f, _tangent_of_s, *(functools.partial(_tangent_of_fill, e) for e in ENDS)


def _combined(primitive: Any, factor: jax.Array, lines: jax.Array, axis: int) -> jax.Array:
    """What `_scaled` or `_summed` makes of the operation's lines."""
    return factor * lines if primitive is _scaled else (factor * lines).sum(axis, keepdims=True)


def _in_two_steps(
    primitive: Any, factor: jax.Array, *arrays: jax.Array, operation: Operation
) -> jax.Array:
    return _combined(primitive, factor, bind(operation, *arrays), operation.axis)


def _tangent_of_factor(
    primitive: Any, change: jax.Array, _: jax.Array, *arrays: jax.Array, operation: Operation
) -> jax.Array:
    return bind(operation, change, *arrays, primitive=primitive)


def _tangent_of_lines(
    primitive: Any,
    rule: Any,
    change: jax.Array,
    factor: jax.Array,
    *arrays: jax.Array,
    operation: Operation,
) -> jax.Array:
    return _combined(primitive, factor, rule(change, *arrays, operation=operation), operation.axis)


def _transpose_product(
    other: Any, cotangent: Any, factor: Any, *arrays: Any, operation: Operation
) -> tuple[Any, ...]:
    if not ad.is_undefined_primal(factor):
        product = cotangent if isinstance(cotangent, ad.Zero) else cotangent * factor
        return None, *_transpose(product, *arrays, operation=operation)
    if isinstance(cotangent, ad.Zero):
        return ad.Zero(factor.aval), None, None, None, None
    return bind(operation, cotangent, *arrays, primitive=other), None, None, None, None


def _batch_product(
    primitive: Any, arrays: Sequence[jax.Array], axes: Sequence[int | None], *, operation: Operation
) -> tuple[jax.Array, int]:
    if all(axis is None for axis in axes[1:]):  # one derivative serves all the factors
        steps = functools.partial(_in_two_steps, primitive, operation=operation)
        return jax.vmap(steps, tuple(axes))(*arrays), 0
    factor, *rest = _with_a_batch_axis(arrays, axes, operation, wholes=2)
    if _is_partitioned(factor, *rest):
        return _in_two_steps(primitive, factor, *rest, operation=operation.batched()), 0
    return bind(operation.batched(), factor, *rest, primitive=primitive), 0


for _name in (_TARGET, _SUMS_TARGET):
    jax.ffi.register_ffi_target(_name, _core.xla_handler(), platform="cpu")
for _each in (_primitive, _scaled, _summed):
    _each.def_impl(functools.partial(_evaluate, _each))

_primitive.def_abstract_eval(_result_type)
mlir.register_lowering(_primitive, _refuse_device)
mlir.register_lowering(_primitive, _lower, platform="cpu")
ad.defjvp(_primitive, *_TANGENTS)
ad.primitive_transposes[_primitive] = _transpose
batching.primitive_batchers[_primitive] = _batch

_scaled.def_abstract_eval(_scaled_type)
mlir.register_lowering(
    _scaled, mlir.lower_fun(functools.partial(_in_two_steps, _scaled), multiple_results=False)
)
_summed.def_abstract_eval(_summed_type)
mlir.register_lowering(_summed, _refuse_device)
mlir.register_lowering(_summed, _lower_summed, platform="cpu")
for _each, _other in ((_scaled, _summed), (_summed, _scaled)):
    ad.defjvp(
        _each,
        functools.partial(_tangent_of_factor, _each),
        *(functools.partial(_tangent_of_lines, _each, rule) for rule in _TANGENTS),
    )
    ad.primitive_transposes[_each] = functools.partial(_transpose_product, _other)
    batching.primitive_batchers[_each] = functools.partial(_batch_product, _each)
