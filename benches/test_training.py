"""The loss of examples/train_heralded_source.py and its gradient, beside two peers."""

import json
import os
import runpy
import subprocess
from pathlib import Path

import gradient_inputs as task
import jax
import jax.numpy as jnp
import pytest

jax.config.update("jax_enable_x64", True)
HERE = Path(__file__).parent


def step_of(loss):
    compiled = jax.jit(jax.value_and_grad(loss))
    return lambda: jax.block_until_ready(compiled(task.START))


@pytest.fixture(scope="module")
def ours():
    loss = runpy.run_path(HERE.parent / "examples" / "train_heralded_source.py")["loss"]
    return step_of(lambda parameters: loss(parameters)[0])


def test_beside_piquasso(race, ours):
    """The peer gives the pure state, which is its quickest way. Its cutoff is on all photons."""
    pq, (counted, rows) = pytest.importorskip("piquasso"), task.through_loss()

    def loss(parameters):
        with pq.Program() as program:
            pq.Q() | pq.Vacuum()
            for mode in range(3):
                pq.Q(mode) | pq.Squeezing(r=parameters[mode])
            for modes, angle in zip(task.SPLITTERS, parameters[3:], strict=True):
                pq.Q(*modes) | pq.Beamsplitter(theta=angle)
        config = pq.Config(cutoff=task.CUTOFF, validate=False)
        simulator = pq.PureFockSimulator(3, config, pq.JaxConnector())
        state = simulator.execute(program).state.get_tensor_representation()
        chance = (abs(state) ** 2 * counted).sum()
        overlap = (abs(jnp.tensordot(rows, state, 1)) ** 2 * counted).sum()
        return -overlap / chance - task.REWARD * jnp.log10(chance)

    assert task.agree(*race("training step, Piquasso", ours, step_of(loss), 5, rounds=3), 1e-3)


@pytest.mark.skipif("MUSTARD_PYTHON" not in os.environ, reason="see make bench-gradients")
def test_beside_mrmustard(race, ours):
    command = [os.environ["MUSTARD_PYTHON"], HERE / "mustard_step.py"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as peer:

        def step():
            print(file=peer.stdin, flush=True)
            return json.loads(peer.stdout.readline())

        step()
        assert task.agree(*race("training step, MrMustard", ours, step, 5, rounds=3))
