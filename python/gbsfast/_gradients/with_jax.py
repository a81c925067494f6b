"""The adapter for JAX: a custom reverse rule around calls back to the host."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Literal, NoReturn

import numpy as np

from .._runtime import optional_module, public_in
from .framework import Framework
from .functions import Functions
from .gaussian_state import DifferentiableState
from .operation import SECOND_DERIVATIVE, Operation, weighted

jax = optional_module("jax")
jnp = jax.numpy
# It spares each call about 0.1 ms of copying. Older versions of JAX lack it.
buffer_callback: Any = None
with suppress(ImportError, AttributeError):
    buffer_callback = import_module("jax.experimental.buffer_callback").buffer_callback


class _Jax(Framework):
    def floats(self, *values: Any) -> list[Any]:
        arrays = [jnp.asarray(value) for value in values]
        # Integers take the others' type, or the default one.
        dtype = jnp.promote_types(jnp.result_type(*arrays, 1.0), jnp.float32)
        return [array if array.dtype == dtype else array.astype(dtype) for array in arrays]

    def broadcast(self, array: Any, shape: tuple[int, ...]) -> Any:
        return jnp.broadcast_to(array, shape)

    def is_traced(self, value: Any) -> bool:
        return isinstance(value, jax.core.Tracer)

    def run(self, operation: Operation, *inputs: Any) -> tuple[Any, ...]:
        return _differentiable(operation, *inputs)


@dataclass(frozen=True)
class _OnHost:
    """Unlike a bound method, it equals its like, so JAX compiles each call back only once."""

    operation: Operation
    method: Literal["evaluate", "evaluate_at_once", "pull_back"]

    def __call__(self, *arrays: Any) -> tuple[Any, ...]:
        return getattr(self.operation, self.method)(*arrays)

    def shapes(self, arrays: tuple[Any, ...]) -> tuple[Any, ...]:
        own = [(array.shape, array.dtype) for array in arrays]
        if self.method == "pull_back":
            outputs = own[1:]
        else:
            outputs = self.operation.outputs(arrays) + (own if self.method != "evaluate" else [])
        return tuple(jax.ShapeDtypeStruct(*output) for output in outputs)


@dataclass(frozen=True)
class _InPlace:
    """The same, for a call back that is handed the buffers of its results."""

    host: _OnHost

    def __call__(self, _: Any, outputs: tuple[Any, ...], *buffers: Any) -> None:
        # Work that Ctrl-C leaves behind may outlive the buffers, so it gets copies.
        results = self.host(*(np.asarray(buffer).copy() for buffer in buffers))
        for output, result in zip(outputs, results, strict=True):
            np.asarray(output)[...] = result


def _call(host: _OnHost, *arrays: Any) -> tuple[Any, ...]:
    if not any(map(_FRAMEWORK.is_traced, arrays)):
        # Outside a trace, an error keeps its type and a warning its line.
        return tuple(_beside(result, arrays[-1]) for result in host(*arrays))
    # Under vmap, the host gets one more leading axis, of length 1 where an array is shared.
    shapes, stacking = host.shapes(arrays), {"vmap_method": "expand_dims"}
    if buffer_callback and jax.default_backend() == "cpu" and jax.device_count() == 1:
        return buffer_callback(_InPlace(host), shapes, **stacking)(*arrays)
    return jax.pure_callback(host, shapes, *arrays, **stacking)


def _beside(result: np.ndarray[Any, Any], array: Any) -> Any:
    devices = array.devices() if getattr(array, "committed", False) else ()
    return jax.device_put(result, next(iter(devices)) if len(devices) == 1 else None)


def _refuse(*_: Any) -> NoReturn:
    raise NotImplementedError(SECOND_DERIVATIVE)


_final_call = jax.custom_jvp(_call, nondiff_argnums=(0,))
_final_call.defjvp(_refuse)


def _evaluate(operation: Operation, *inputs: Any) -> tuple[Any, ...]:
    return _final_call(_OnHost(operation, "evaluate"), *inputs)


def _forward(operation: Operation, *inputs: Any) -> tuple[Any, Any]:
    if not operation.goes_at_once(inputs[0].shape[-1]):
        return _evaluate(operation, *inputs), (inputs, ())
    outputs = _final_call(_OnHost(operation, "evaluate_at_once"), *inputs)
    return outputs[: -len(inputs)], ((), outputs[-len(inputs) :])


def _backward(operation: Operation, kept: Any, weights: Any) -> tuple[Any, ...]:
    inputs, slopes = kept
    if slopes:
        return weighted(weights[0], slopes)
    return _final_call(_OnHost(operation, "pull_back"), weights[0], *inputs)


_differentiable = jax.custom_vjp(_evaluate, nondiff_argnums=(0,))
_differentiable.defvjp(_forward, _backward)
_FRAMEWORK = _Jax()


@public_in("gbsfast.jax")
class GaussianState(DifferentiableState):
    __doc__ = DifferentiableState.__doc__
    _framework = _FRAMEWORK


_FUNCTIONS = Functions(_FRAMEWORK, GaussianState)
amplitudes = _FUNCTIONS.amplitudes
click_probability = _FUNCTIONS.click_probability
density_matrix = _FUNCTIONS.density_matrix
hafnian = _FUNCTIONS.hafnian
hafnian_repeated = _FUNCTIONS.hafnian_repeated
perm = _FUNCTIONS.perm
permanent_repeated = _FUNCTIONS.permanent_repeated
photon_probability = _FUNCTIONS.photon_probability
probabilities = _FUNCTIONS.probabilities
tor = _FUNCTIONS.tor
