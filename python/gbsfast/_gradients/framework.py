"""What the differentiable functions need of a framework."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

import numpy as np

from .operation import Operation, leading_shape, stacked_shapes


class Framework(ABC):
    @abstractmethod
    def floats(self, *values: Any) -> list[Any]:
        """The framework's arrays, of one floating-point type of at least single precision."""

    @abstractmethod
    def broadcast(self, array: Any, shape: tuple[int, ...]) -> Any: ...

    @abstractmethod
    def is_traced(self, value: Any) -> bool:
        """Whether it is an array whose numbers cannot be read, or would lose their derivative."""

    @abstractmethod
    def run(self, operation: Operation, *inputs: Any) -> tuple[Any, ...]:
        """Evaluate it, with `pull_back` as its derivative. The leading axes are equal."""

    def apply(self, operation: Operation, *inputs: Any) -> Any:
        """For the results of `floats`. The framework itself sums over what is broadcast here."""
        try:
            stack = leading_shape(inputs)
        except ValueError:
            given = " and ".join(str(tuple(array.shape)) for array in inputs)
            raise ValueError(f"The stacks of the shapes {given} do not broadcast.") from None
        shapes = stacked_shapes(stack, inputs)
        arrays = [
            array if tuple(array.shape) == shape else self.broadcast(array, shape)
            for array, shape in zip(inputs, shapes, strict=True)
        ]
        outputs = self.run(operation, *arrays)
        return outputs if operation.return_error else outputs[0]

    def static(self, name: str, value: Any) -> Any:
        """Return it without any of the framework's arrays."""
        if self.is_traced(value):
            raise TypeError(
                f"{name} must be static: give plain numbers or a NumPy array, and under jit close "
                "over it or list it in static_argnums."
            )
        if isinstance(value, Mapping):
            return {self.static(name, k): self.static(name, item) for k, item in value.items()}
        if isinstance(value, (list, tuple)):
            return [self.static(name, item) for item in value]
        is_foreign = hasattr(value, "tolist") and not isinstance(value, np.ndarray)
        return value.tolist() if is_foreign else value


def require_square(matrices: Any, name: str = "Input matrix") -> int:
    """Return the number of rows."""
    shape = tuple(matrices.shape)
    if len(shape) < 2 or shape[-2] != shape[-1]:
        raise ValueError(f"{name} must be square. Its shape is {shape}.")
    return shape[-1]
