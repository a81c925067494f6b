"""Samples of equal squeezers behind a random interferometer, beside Piquasso."""

import gbsfast as gf
import numpy as np
import piquasso as pq
import pytest
import states


@pytest.mark.parametrize(
    ("modes", "photons", "transmission", "shift", "shots"),
    [(16, 5, 1, 0, 300), (16, 5, 0.7, 0.5, 300), (30, 8, 1, 0, 100), (40, 16, 1, 0, 40)],
)
@pytest.mark.parametrize("detector", ["photon numbers", "clicks"])
def test_samples(race, detector, modes, photons, transmission, shift, shots):
    cov = states.squeezed([np.arcsinh(np.sqrt(photons / modes))] * modes, 0, transmission)
    mean = shift * np.cos(np.arange(2 * modes))
    counts = detector == "photon numbers"

    def ours():
        if counts:
            return gf.samples.hafnian_sample_state(
                cov, shots, mean, cutoff=None, max_photons=None, seed=0
            )
        return gf.samples.torontonian_sample_state(cov, shots, mean, max_photons=None, seed=0)

    def peer():
        simulator = pq.GaussianSimulator(d=modes, config=pq.Config(seed_sequence=1))
        state = simulator.create_initial_state()
        state.xxpp_covariance_matrix = 2 * cov
        state.xxpp_mean_vector = mean
        measurement = pq.ParticleNumberMeasurement if counts else pq.ThresholdMeasurement
        program = pq.Program(instructions=[measurement()])
        return np.array(simulator.execute(program, shots=shots, initial_state=state).samples)

    name = f"{shots} samples of {detector}, {modes} modes, {photons} photons"
    name += ", then lossy and displaced" if shift else ""
    results = race(name, ours, peer, 120 if modes == 16 else 30, rounds=3)
    first, second = (patterns.sum(axis=1) for patterns in results)
    assert abs(first.mean() - second.mean()) < 4 * np.sqrt((first.var() + second.var()) / shots)
