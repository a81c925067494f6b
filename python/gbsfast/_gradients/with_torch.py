"""The adapter for PyTorch: autograd functions that compute on the host."""

from __future__ import annotations

from functools import reduce
from typing import Any, NoReturn

import numpy as np

from .._runtime import in_floats, number_array, optional_module, public_in
from .framework import Framework
from .functions import Functions
from .gaussian_state import DifferentiableState
from .operation import SECOND_DERIVATIVE, Operation, weighted

torch = optional_module("torch")


class _Torch(Framework):
    def floats(self, *values: Any) -> list[Any]:
        arrays = [_tensor(value) for value in values]
        # Plain numbers take the precision and the device of the tensors beside them.
        given = [array for array, value in zip(arrays, values, strict=True) if _has_tensor(value)]
        dtype = reduce(torch.promote_types, [array.dtype for array in given or arrays])
        if not (dtype.is_floating_point or dtype.is_complex):
            dtype = torch.get_default_dtype()
        is_complex = any(array.is_complex() for array in arrays)
        dtype = torch.promote_types(dtype, torch.complex64 if is_complex else torch.float32)
        return [array.to((given or arrays)[0].device, dtype) for array in arrays]

    def broadcast(self, array: Any, shape: tuple[int, ...]) -> Any:
        return array.expand(shape)

    def is_traced(self, value: Any) -> bool:
        if not torch.is_tensor(value):
            return False
        try:
            value.tolist()
        except RuntimeError:
            return True
        return value.requires_grad

    def run(self, operation: Operation, *inputs: Any) -> tuple[Any, ...]:
        is_recorded = torch.is_grad_enabled() and any(array.requires_grad for array in inputs)
        if is_recorded and operation.goes_at_once(inputs[0].shape[-1]):
            return _AtOnce.apply(operation, *inputs)[: -len(inputs)]
        return _Evaluate.apply(operation, *inputs)


def _has_tensor(value: Any) -> bool:
    is_nested = isinstance(value, (list, tuple))
    return any(map(_has_tensor, value)) if is_nested else torch.is_tensor(value)


def _tensor(value: Any) -> Any:
    if torch.is_tensor(value):
        return value
    if _has_tensor(value):
        return torch.stack(_FRAMEWORK.floats(*value))
    is_single = getattr(value, "dtype", None) in (np.dtype(np.float32), np.dtype(np.complex64))
    return torch.from_numpy(np.array(value if is_single else in_floats(number_array([value]))[0]))


def _on_host(function: Any, tensors: tuple[Any, ...]) -> tuple[Any, ...]:
    results = function(*(tensor.cpu().numpy(force=True) for tensor in tensors))
    return tuple(torch.from_numpy(result).to(tensors[-1].device) for result in results)


class _Stacked(torch.autograd.Function):  # type: ignore[misc, name-defined]
    """Its arguments are an operation, and tensors whose leading axes broadcast."""

    @classmethod
    def vmap(cls, _: Any, axes: tuple[Any, ...], operation: Operation, *tensors: Any) -> Any:
        stacked = [
            tensor[None] if axis is None else tensor.movedim(axis, 0)
            for tensor, axis in zip(tensors, axes[1:], strict=True)
        ]
        results = cls.apply(operation, *stacked)
        return results, (0,) * len(results)

    @staticmethod
    def jvp(*_: Any) -> NoReturn:
        raise NotImplementedError(SECOND_DERIVATIVE)


class _Evaluate(_Stacked):
    @staticmethod
    def forward(operation: Operation, *inputs: Any) -> tuple[Any, ...]:
        return _on_host(operation.evaluate, inputs)

    @staticmethod
    def setup_context(context: Any, arguments: tuple[Any, ...], outputs: tuple[Any, ...]) -> None:
        context.operation = arguments[0]
        context.save_for_backward(*arguments[1:])
        context.mark_non_differentiable(*outputs[1:])

    @staticmethod
    def backward(context: Any, weights: Any, *_: Any) -> tuple[Any, ...]:
        # PyTorch's gradients are the conjugates of the derivatives.
        found = _PullBack.apply(context.operation, weights.conj(), *context.saved_tensors)
        return None, *(derivative.conj().resolve_conj() for derivative in found)


class _AtOnce(_Stacked):
    """The derivatives are outputs too, so that a derivative of them is noticed."""

    @staticmethod
    def forward(operation: Operation, *inputs: Any) -> tuple[Any, ...]:
        return _on_host(operation.evaluate_at_once, inputs)

    @staticmethod
    def setup_context(context: Any, arguments: tuple[Any, ...], outputs: tuple[Any, ...]) -> None:
        context.save_for_backward(*outputs[1 - len(arguments) :])
        context.mark_non_differentiable(*outputs[1 : 1 - len(arguments)])
        context.set_materialize_grads(False)

    @staticmethod
    def backward(context: Any, weights: Any, *others: Any) -> tuple[Any, ...]:
        slopes = [slope.conj() for slope in context.saved_tensors]
        if any(other is not None for other in others[-len(slopes) :]):
            raise NotImplementedError(SECOND_DERIVATIVE)
        return None, *([None] * len(slopes) if weights is None else weighted(weights, slopes))


class _PullBack(_Stacked):
    @staticmethod
    def forward(operation: Operation, *tensors: Any) -> tuple[Any, ...]:
        return _on_host(operation.pull_back, tensors)

    @staticmethod
    def setup_context(*_: Any) -> None:
        pass

    @staticmethod
    def backward(*_: Any) -> NoReturn:
        raise NotImplementedError(SECOND_DERIVATIVE)


_FRAMEWORK = _Torch()


@public_in("gbsfast.torch")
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
