"""A value and its gradient in PyTorch beside DeepQuantum, which needs an environment of its own."""

import gradient_inputs as task
import numpy as np
import pytest
from gradient_inputs import agree, covariance, unitary

dq = pytest.importorskip("deepquantum")
gt = pytest.importorskip("gbsfast.torch")
torch = pytest.importorskip("torch")


def with_gradient(function, argument):
    leaf = torch.tensor(argument, requires_grad=True)

    def run():
        value = function(leaf).real.sum()
        return value.detach(), torch.autograd.grad(value, leaf)[0].resolve_conj()

    return run


def test_a_permanent(race):
    ours, theirs = (with_gradient(f, unitary(16)) for f in (gt.perm, dq.photonic.permanent))
    assert agree(*race("permanent, n = 16, DeepQuantum", ours, theirs, 20, rounds=3))


@pytest.mark.parametrize("transmission", [0.7, 1])
@pytest.mark.parametrize("detector", ["photon", "click"])
def test_twelve_detections(race, detector, transmission):
    """The peer's kernels are called directly: its `get_prob` fails under recent PyTorch."""
    pattern, identity = np.ones(12, int), torch.eye(24, dtype=torch.complex128)
    basis = torch.tensor(np.kron([[1, 1j], [1, -1j]], np.eye(12)) / np.sqrt(2))

    def peer(cov):
        husimi = basis @ ((cov + cov.T) / 4 + identity / 2) @ basis.mH
        matrix, vacuum = identity - husimi.inverse(), husimi.det().real ** -0.5
        if detector == "click":
            return vacuum * dq.photonic.torontonian(matrix)
        if transmission == 1:
            return vacuum * dq.photonic.hafnian(matrix[:12, 12:]).abs() ** 2
        return vacuum * dq.photonic.hafnian(matrix.roll(12, 1))

    cov, chance = covariance(12, transmission), getattr(gt, f"{detector}_probability")
    ours, theirs = with_gradient(lambda v: chance(v, pattern), cov), with_gradient(peer, cov)
    name = f"12 {detector}s, transmission {transmission}, DeepQuantum"
    assert agree(*race(name, ours, theirs, 20, rounds=3))


def test_a_training_step(race):
    """The example's loss. The peer gives the pure state, which is its quickest way."""
    cat, (counted, rows) = torch.tensor(task.cat()), map(torch.tensor, task.through_loss())

    def ours(parameters):
        mixing = identity = torch.eye(3, dtype=torch.float64)
        for (a, b), angle in zip(task.SPLITTERS, parameters[3:], strict=True):
            turn = identity[b].outer(identity[a]) - identity[a].outer(identity[b])
            mixing = (identity + angle.sin() * turn + (1 - angle.cos()) * turn @ turn) @ mixing
        both, logs = torch.block_diag(mixing, mixing), 2 * parameters[:3]
        state = gt.GaussianState(both * torch.cat([-logs, logs]).exp() @ both.T)
        herald = dict(enumerate(task.HERALD, 1))
        heralded = state.with_loss(task.TRANSMISSIONS).density_matrix(task.CUTOFF, herald).real
        return -cat @ heralded @ cat / heralded.trace() - task.REWARD * heralded.trace().log10()

    circuit = dq.QumodeCircuit(3, "vac", task.CUTOFF, basis=False)
    for mode in range(3):
        circuit.s(mode, encode=True)
    for modes in task.SPLITTERS:
        circuit.bs(list(modes), encode=True)
    circuit.to(torch.float64)

    def peer(parameters):
        state = circuit(torch.stack([parameters, 0 * parameters], 1).ravel())[0]
        chance = (state.abs() ** 2 * counted).sum()
        overlap = (torch.tensordot(rows + 0j, state, 1).abs() ** 2 * counted).sum()
        return -overlap / chance - task.REWARD * chance.log10()

    steps = (with_gradient(loss, task.START) for loss in (ours, peer))
    assert agree(*race("training step, DeepQuantum", *steps, 5, rounds=3), 1e-3)
