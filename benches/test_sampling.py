"""Samples of equal squeezers behind a random interferometer, beside Piquasso."""

import gbsfast as gf
import numpy as np
import piquasso as pq
import pytest
import states


@pytest.mark.parametrize(("modes", "photons", "shots"), [(16, 5, 300), (40, 16, 40)])
@pytest.mark.parametrize("detector", ["photon numbers", "clicks"])
def test_samples(race, detector, modes, photons, shots):
    cov = states.squeezed([np.arcsinh(np.sqrt(photons / modes))] * modes)
    counts = detector == "photon numbers"

    def ours():
        if counts:
            return gf.samples.hafnian_sample_state(
                cov, shots, cutoff=None, max_photons=None, seed=0
            )
        return gf.samples.torontonian_sample_state(cov, shots, max_photons=None, seed=0)

    def peer():
        simulator = pq.GaussianSimulator(d=modes, config=pq.Config(seed_sequence=1))
        state = simulator.create_initial_state()
        state.xxpp_covariance_matrix = 2 * cov
        measurement = pq.ParticleNumberMeasurement if counts else pq.ThresholdMeasurement
        program = pq.Program(instructions=[measurement()])
        return np.array(simulator.execute(program, shots=shots, initial_state=state).samples)

    name = f"{shots} samples of {detector}, {modes} modes, {photons} photons"
    first, second = (patterns.sum(axis=1) for patterns in race(name, ours, peer, 30, rounds=3))
    assert abs(first.mean() - second.mean()) < 4 * np.sqrt((first.var() + second.var()) / shots)
