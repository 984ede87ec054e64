"""advecta.jax against the NumPy interface, and its derivatives against differences."""

import os
import subprocess
import sys

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from jax.test_util import check_grads
from numpy.testing import assert_allclose, assert_array_equal

import advecta
from advecta.jax import shift

jax.config.update("jax_enable_x64", True)

RANDOM = np.random.default_rng(0)
F, W = RANDOM.random((2, 12, 5))
S = np.array([0.3, -1.2, 2.7, 14.1, -0.4])
SCHEMES = [
    {"method": "fourier"},
    {"method": "spline", "boundary": "nearest"},
    {"method": "dg", "degree": 2, "boundary": "constant", "fill": -1},
    {"method": "lagrange", "degree": 4, "boundary": "constant", "fill": 0.5},
]


@pytest.mark.parametrize("options", SCHEMES, ids=lambda options: options["method"])
def test_values_and_derivatives(options):
    step = jax.jit(lambda f, s: shift(f, s, axis=0, **options))
    assert_array_equal(step(F, S), advecta.shift(F, S, axis=0, **options))
    check_grads(step, (F, S), order=2, modes=("fwd", "rev"), eps=1e-6)

    plan = advecta.Plan(F, axis=0, **options)
    of_f, of_s = jax.vjp(step, F, S)[1](W)
    assert_array_equal(of_f, plan.shift_adjoint(W, S))
    assert_allclose(of_s, (W * plan.shift_derivative(F, S)).sum(0), rtol=0, atol=1e-13)


def test_no_python_runs_in_a_compiled_gradient():
    text = jax.jit(jax.grad(lambda f, s: (shift(f, s, 0) ** 2).sum(), (0, 1))).lower(F, S).as_text()
    assert (text.count("@advecta_shift_v2"), text.count("@advecta_weighted_sums_v1")) == (2, 1)
    assert "callback" not in text


@pytest.mark.parametrize("options", SCHEMES[::3], ids=lambda options: options["method"])
def test_the_derivative_in_s_under_other_transformations(options):
    def step(f, s):
        return shift(f, s, 0, **options)

    def slope(f, s=S):
        return advecta.Plan(F, 0, **options).shift_derivative(f, s)

    def close(got, want):
        assert_allclose(got, want, rtol=0, atol=1e-13)

    for jacobian in (jax.jacfwd, jax.jacrev):
        close(jacobian(step, 1)(F, S), slope(F)[..., None] * np.eye(5))
    gradient = jax.grad(lambda f, s: (step(f, s) * W).sum(), 1)
    close(gradient(F, 0.3), (slope(F, 0.3) * W).sum())
    both = jax.vmap(gradient, (0, None))(np.stack([F, W]), S)
    close(both, [(slope(f) * W).sum(0) for f in (F, W)])
    both = jax.vmap(gradient, (None, 1))(F, np.stack([S, -S], 1))
    close(both, [(slope(F, s) * W).sum(0) for s in (S, -S)])
    both = jax.vmap(lambda f: jax.jvp(lambda s: step(f, s), (S,), (S,))[1])(np.stack([F, W]))
    close(both, [slope(f) * S for f in (F, W)])
    (back,) = jax.linear_transpose(lambda f: gradient(f, S), F)(S)
    close((back * W).sum(), ((slope(W) - slope(0 * W)) * W * S).sum())
    assert jax.grad(lambda s: shift(F[:0], s, 0, **options).sum())(S).tolist() == [0] * 5


def test_complex_data_with_a_complex_fill():
    options = {"axis": 0, "boundary": "constant", "fill": 1 - 2j}
    assert_array_equal(shift(F + 1j * W, S, **options), advecta.shift(F + 1j * W, S, **options))
    check_grads(jax.jit(lambda f, s: shift(f, s, **options)), (F + 1j * W, S), order=1)


@pytest.mark.parametrize("axes", [(0, None), (None, 0), (2, 1)])
def test_vmap(axes):
    def step(f, s):
        return shift(f, s, 0, boundary="nearest")

    fs, ss = ([F, W] if axes[0] is not None else [F, F]), [S, S if axes[1] is None else -S]
    f, s = (a[0] if at is None else np.stack(a, at) for a, at in zip((fs, ss), axes, strict=True))
    want = [step(*pair) for pair in zip(fs, ss, strict=True)]
    assert_allclose(jax.vmap(step, axes)(f, s), want, rtol=0, atol=1e-14)


def test_vmap_may_pass_eight_axes():
    f = RANDOM.random((2, 1, 2, 1, 1, 2, 1, 1, 4))
    assert_array_equal(jax.vmap(lambda f: shift(f, 1))(f), np.roll(f, 1, -1))


def test_scan_and_the_hessian():
    def moved(s):
        wave = jnp.sin(2 * np.pi * jnp.arange(16) / 16)
        return jax.lax.scan(lambda f, _: (shift(f, s, method="fourier"), None), wave, length=5)[0][
            0
        ]

    k = 2 * np.pi * 5 / 16
    assert moved(0.3) == pytest.approx(-np.sin(k * 0.3), abs=1e-14)
    assert jax.grad(moved)(0.3) == pytest.approx(-k * np.cos(k * 0.3), abs=1e-13)
    assert jax.hessian(moved)(0.3) == pytest.approx(k**2 * np.sin(k * 0.3), abs=1e-12)


def test_several_axes_and_broadcast_shifts():
    f = RANDOM.random((3, 12, 5))
    for s, axis in [((1.5, -2), (0, 2)), (0.3, [1, 2]), ((S, F[:3, :1, None]), (1, -1))]:
        assert_allclose(shift(f, s, axis), advecta.shift(f, s, axis), rtol=0, atol=1e-14)
    check_grads(jax.jit(lambda s: shift(f, s, (0, 1))), (np.array([0.3, 1.6]),), order=1)


def test_types():
    assert shift([0, 1, 2], 1).tolist() == [2, 0, 1]
    assert shift(jnp.arange(3), jnp.array(1)).dtype == np.float64
    assert shift(jnp.ones(3, jnp.bfloat16), 0.5).dtype == np.float32
    assert shift(jnp.ones((0, 3)), 0.5).shape == (0, 3)
    f, s = F.astype("f"), S.astype("f")
    assert_array_equal(shift(f, jnp.asarray(s), 0), advecta.shift(f, s, 0))
    of_f, of_s = jax.grad(lambda f, s: (shift(f, s, 0) * W).sum(), (0, 1))(f, S)
    assert (of_f.dtype, of_s.dtype) == (np.float32, np.float64)
    assert_allclose(of_s, (advecta.Plan(F, 0).shift_derivative(F, S) * W).sum(0), atol=1e-5)
    with jax.disable_jit():
        assert shift([0, 1, 2], 1).tolist() == [2, 0, 1]


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"s": S, "axis": 1}, ValueError, "must broadcast"),
        ({"s": 1j}, TypeError, "real numbers"),
        ({"s": jnp.array(1j)}, TypeError, "real numbers"),
        ({"s": np.ma.masked}, TypeError, "masked"),
        ({"axis": 2}, ValueError, "out of range"),
        ({"degree": 99}, ValueError, "degree=99"),
        ({"method": "dg"}, ValueError, "multiple of 4"),
        ({"boundary": "constant", "fill": 1j}, TypeError, "fill is complex"),
        ({"out": F}, TypeError, "takes no out"),
        ({"carry": True}, TypeError, "takes no carry"),
    ],
)
def test_refusals_come_while_tracing(arguments, error, words):
    with pytest.raises(error, match=words):
        jax.eval_shape(lambda f: shift(f, **{"s": 1, **arguments}), F)


def test_a_shift_that_is_not_finite_is_refused_when_it_runs():
    with pytest.raises((jax.errors.JaxRuntimeError, ValueError), match="must be finite"):
        jax.jit(shift)(F, np.nan).block_until_ready()


def test_another_device_is_refused():
    with pytest.raises(ValueError, match=r"only on the CPU.*cuda"):
        jax.jit(shift).trace(F, 0.5).lower(lowering_platforms=("cuda",))


def test_the_example_finds_the_thermal_speed(root):
    output = subprocess.check_output([sys.executable, root / "examples/fit_jax.py"], text=True)
    _, speeds, misfits = np.loadtxt(output.splitlines(), unpack=True)
    assert (speeds[0], speeds[-1]) == (1.3, pytest.approx(1, abs=1e-6))
    assert (np.diff(misfits) < 0).all()


SHARDED = """
import jax, numpy as np, advecta, advecta.jax
from jax.sharding import Mesh, NamedSharding, PartitionSpec as P
mesh = Mesh(jax.devices("cpu"), "d")
f, s = np.random.default_rng(0).random((4, 8), "f"), np.float32([0.3, 1.2, -0.7, 2.1])
want, plan = advecta.shift(f, s), advecta.Plan(f)
for spec in (P("d"), P(None, "d")):
    got = jax.jit(advecta.jax.shift)(jax.device_put(f, NamedSharding(mesh, spec)), s)
    np.testing.assert_allclose(got, want, atol=1e-6)
pieces = jax.shard_map(advecta.jax.shift, mesh=mesh, in_specs=(P("d"), P("d")), out_specs=P("d"))
np.testing.assert_allclose(pieces(f, s), want, atol=1e-6)

# One array for all devices, and each its own shifts.
shared = jax.shard_map(advecta.jax.shift, mesh=mesh, in_specs=(P(), P("d")), out_specs=P("d"))
got = jax.jit(jax.grad(lambda u: (shared(u, s) * f).sum()))(f[:2])
np.testing.assert_allclose(got, plan.shift_adjoint(f, s).reshape(2, 2, 8).sum(0), atol=1e-6)

# Each device its own lines, and the same shifts.
same = jax.shard_map(advecta.jax.shift, mesh=mesh, in_specs=(P("d"), P()), out_specs=P("d"))
got = jax.jit(jax.grad(lambda t: (same(f, t) * f).sum()))(s[:2])
of_lines = (plan.shift_derivative(f, np.tile(s[:2], 2)) * f).sum(1)
np.testing.assert_allclose(got, of_lines.reshape(2, 2).sum(0), atol=1e-5)
placed = jax.device_put(f, NamedSharding(mesh, P("d")))
got = jax.jit(jax.grad(lambda t, u: (advecta.jax.shift(u, t) * u).sum()))(np.tile(s[:2], 2), placed)
np.testing.assert_allclose(got, of_lines, atol=1e-5)

# On an explicit mesh, the partition is part of the types.
mesh = jax.make_mesh((2,), ("d",), axis_types=(jax.sharding.AxisType.Explicit,))
gradient = jax.grad(lambda t, u: (advecta.jax.shift(u, t) ** 2).sum())
of_lines = 2 * (plan.shift_derivative(f, s) * want).sum(1)
for of_s, of_f in ((P(), P("d")), (P(), P(None, "d")), (P("d"), P()), (P("d"), P("d"))):
    placed = (jax.device_put(a, NamedSharding(mesh, spec)) for a, spec in ((s, of_s), (f, of_f)))
    np.testing.assert_allclose(jax.jit(gradient)(*placed), of_lines, atol=1e-5)
placed = [jax.device_put(a, NamedSharding(mesh, P("d"))) for a in (s, f)]
np.testing.assert_allclose(jax.jit(jax.vmap(gradient))(*placed), of_lines, atol=1e-5)
"""


def test_arrays_over_two_devices_in_single_precision():
    environment = {**os.environ, "XLA_FLAGS": "--xla_force_host_platform_device_count=2"}
    subprocess.run([sys.executable, "-c", SHARDED], env=environment, check=True)


def test_the_weights_of_a_gradient_may_overlap_the_lines():
    memory = np.sin(np.arange(48.0))
    rows = memory[-memory.ctypes.data % 64 // 8 :][:40].reshape(5, 8)  # which JAX does not copy
    s = np.array([0.3, 1.2, -0.7, 2.1])
    gradient = jax.jit(jax.grad(lambda t, u, w: (advecta.jax.shift(u, t) * w).sum()))
    want = (advecta.Plan(rows[:-1]).shift_derivative(rows[:-1], s) * rows[1:]).sum(1)
    np.testing.assert_allclose(gradient(s, rows[:-1], rows[1:]), want, atol=1e-12)


def test_the_interface_is_declared_as_in_xlas_header(root):
    check = root / "tests/python/xla_abi_check.cpp"
    flags = ["-std=c++20", "-fsyntax-only", "-I", root, "-isystem", jax.ffi.include_dir()]
    subprocess.run(["c++", *flags, "-DADVECTA_HAVE_XLA", check], check=True)
