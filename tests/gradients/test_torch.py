"""The adapter for PyTorch, which `make test-torch` installs."""

from types import SimpleNamespace

import gbsfast.torch as gt
import numpy as np
import pytest
import torch
from adapter_checks import *  # noqa: F403
from adapter_checks import CASES, LOSSY, each_case


def pull_back(function, inputs, weights):
    leaves = [torch.tensor(array, requires_grad=True) for array in inputs]
    value = function(*leaves)
    (value * torch.tensor(weights).to(value.dtype)).real.sum().backward()
    return [leaf.grad.numpy().conj() for leaf in leaves]


@pytest.fixture
def fw():
    transforms = {
        name: getattr(torch.func, name) for name in ("vmap", "vjp", "grad", "jacrev", "hessian")
    }
    return SimpleNamespace(
        module=gt, array=torch.tensor, numpy=torch.Tensor.numpy, pull_back=pull_back, **transforms
    )


@each_case
def test_gradcheck_passes(function, inputs):
    leaves = [torch.tensor(array, requires_grad=True) for array in inputs]
    assert torch.autograd.gradcheck(lambda *arrays: function(gt, *arrays), leaves)


def test_gradcheck_passes_at_the_zero_matrix_and_for_a_batch():
    for function in (gt.hafnian, gt.perm, gt.tor):
        assert torch.autograd.gradcheck(
            function, torch.zeros(2, 2, 2, dtype=torch.complex128, requires_grad=True)
        )


def test_a_second_backward_pass_is_refused():
    matrix = torch.ones(3, 3, requires_grad=True)
    (first,) = torch.autograd.grad(gt.perm(matrix) ** 2, matrix, create_graph=True)
    with pytest.raises(NotImplementedError, match="first derivatives only"):
        first.sum().backward()


def test_views_halves_and_lists_of_tensors():
    matrix = torch.tensor(CASES["permanent"][1][0])
    assert gt.perm(matrix.mH).item() == pytest.approx(gt.perm(matrix).item().conjugate())
    assert gt.perm(torch.ones(3, 3, dtype=torch.bfloat16)).dtype == torch.float32
    shift = torch.tensor(0.5, requires_grad=True)
    chance = gt.photon_probability(np.eye(2), [0], mean=[shift, 0])
    chance.backward()
    assert chance.dtype == torch.float32
    assert shift.grad.item() == pytest.approx(-0.25 * chance.item())


class Elsewhere(torch.Tensor):
    """Claims to be on another device, and keeps its numbers on the host."""

    @staticmethod
    def __new__(cls, held):
        return cls._make_wrapper_subclass(cls, held.shape, dtype=held.dtype, device="meta")

    def __init__(self, held):
        self.held = held

    @classmethod
    def __torch_dispatch__(cls, function, types, arguments=(), options=None):
        options, is_leaving = (
            dict(options or {}),
            (options or {}).get("device") == torch.device("cpu"),
        )
        options.pop("device", None)
        result = function(
            *(getattr(argument, "held", argument) for argument in arguments), **options
        )
        return result if is_leaving else cls(result)


def test_a_tensor_on_another_device_goes_to_the_host_and_back():
    chance = gt.photon_probability(Elsewhere(torch.tensor(LOSSY)), [1, 1])
    assert chance.device == torch.device("meta")


@pytest.mark.skipif(not torch.cuda.is_available(), reason="needs a GPU")
def test_a_gradient_stays_on_the_gpu():
    matrix = torch.ones(3, 3, device="cuda", requires_grad=True)
    gt.perm(matrix).backward()
    assert matrix.grad.is_cuda
    assert (matrix.grad == 2).all()
