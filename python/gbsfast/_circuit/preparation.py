"""The paper's circuit: squeezed vacuum or squeezed thermal light, then an interferometer."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from .circuit import Circuit
from .gates import Gate
from .mesh import mesh

Reals = NDArray[np.float64]


def prepare(squeezing: Reals, two_mode_squeezing: Reals, vectors: Reals) -> Circuit:
    """Make each normal mode, a column of `vectors`, and mix them into the measured modes.

    Positive `squeezing` stretches `x`.
    """
    modes = len(vectors)
    noise = 1e-13 * max(np.abs(squeezing).max(), two_mode_squeezing.max())
    # Thermal modes go last, beside their ancillas, and empty modes first.
    order = np.lexsort((np.abs(squeezing), two_mode_squeezing))
    thermal = [(mode, xi) for mode, xi in enumerate(two_mode_squeezing[order].tolist()) if xi]
    gates = [
        Gate("two_mode_squeezer", (mode, modes + ancilla), (xi, 0.0))
        for ancilla, (mode, xi) in enumerate(thermal)
    ]
    gates += [
        Gate("squeezer", (mode,), (abs(r), math.pi if r > 0 else 0.0))
        for mode, r in enumerate(squeezing[order].tolist())
        if abs(r) > noise
    ]
    lit = {gate.modes[0] for gate in gates}
    # The mesh's input phases are signs, which change no mode's state. Nor does mixing two vacua.
    for splitter in mesh(vectors[:, order])[1]:
        if not lit.isdisjoint(splitter.modes):
            lit.update(splitter.modes)
            gates.append(splitter)
    return Circuit(modes, len(thermal), tuple(gates))
