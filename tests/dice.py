"""Random arguments that are odd, and mostly valid."""

import numpy as np
import states


class Dice:
    """`is_tame` keeps to one type and layout of array, since Numba compiles again for each."""

    def __init__(self, seed, is_tame=False):
        self.random, self.is_tame = np.random.default_rng(seed), is_tame
        # Whether an argument has a fault that The Walrus may be asked to find.
        self.has_fault = False

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def rarely(self, chance=0.15):
        return self.random.random() < chance

    def usually(self, usual, *others):
        return self.pick(*others) if self.rarely(0.25) else usual

    def faulty(self):
        is_so = self.rarely(0.08)
        self.has_fault |= is_so
        return is_so

    def flag(self):
        return self.usually(self.pick(True, False), 0, 1, np.True_, None, "yes")

    def number(self, value):
        return self.usually(value, np.float64(value), np.array(value), float(value))

    def whole(self, value):
        return self.usually(value, np.int64(value), np.int32(value), np.array(value), float(value))

    def size(self, most, least=1):
        return int(self.random.integers(least, most + 1))

    def entries(self, *shape, kinds="fc"):
        real, imaginary = self.random.normal(size=(2, *shape))
        kind = self.pick(*kinds)
        return {"f": real, "c": real + 1j * imaginary, "i": (1.5 * real).astype(np.int64)}[kind]

    def disguised(self, array):
        """The same numbers, held in another way."""
        if self.is_tame or not self.rarely(0.4):
            return array
        frozen, narrow = array.copy(), {"f": "f4", "c": "c8", "i": "i4"}[array.dtype.kind]
        frozen.flags.writeable = False
        return self.pick(
            frozen,
            np.asfortranarray(array),
            np.repeat(array, 2, -1)[..., ::2],
            array[::-1].copy()[::-1],
            array.astype(narrow),
            array.astype(complex),
            array.astype(array.dtype.newbyteorder()),
            array.view(np.matrix) if array.ndim == 2 else tuple(array.tolist()),
            array.tolist(),
        )

    def tamed(self, array, dtype=complex):
        return np.array(array, dtype, order="C") if self.is_tame else array

    def counts(self, length, most=2):
        counts = self.random.integers(most + 1, size=length) * (not self.rarely(0.1))
        others = counts, counts.astype(float), counts.astype(np.uint8), counts > 0
        return self.usually(
            self.pick(counts.tolist(), counts), tuple(counts), list(counts), *others
        )

    def matrix(self, size, kinds="fci", symmetric=True):
        matrix = self.entries(size, size, kinds=kinds)
        matrix = matrix + matrix.T if symmetric else matrix
        band = np.triu(np.tril(matrix, 1), -1)
        matrix = self.usually(matrix, band, np.diag(np.diag(matrix)), 0 * matrix, abs(matrix))
        if matrix.dtype.kind != "i" and self.rarely():
            matrix = self.pick(1, 1e-3) * matrix + 1e-11 * self.entries(size, size, kinds="f")
        if size and self.faulty():
            spoilt = np.where(np.eye(size, k=size - 1), self.pick(np.nan, np.inf), matrix)
            matrix = self.pick(np.triu(matrix), self.entries(size, size), matrix[1:], spoilt)
        return self.disguised(matrix)

    def vector(self, size, kinds="fc"):
        return self.disguised(self.entries(size, kinds=kinds) * self.usually(1, 0))

    def covariance(self, modes, pure=False):
        squeezing = self.usually(self.random.uniform(0, 0.7, modes), np.zeros(modes))
        kept = 1 if pure and not self.faulty() else self.pick(1, 0.6)
        cov = states.squeezed(squeezing, self.size(99), kept)
        cov = self.usually(cov, np.eye(2 * modes, dtype=int), cov.round(10), cov + 0j)
        if self.faulty():
            noise = self.entries(2 * modes, 2 * modes) / 20
            cov = self.pick(0.8 * cov, cov + noise, cov + 1j * (noise + noise.T).real, cov[1:])
        return cov

    def state(self, modes, pure=False):
        """The mean, the covariance matrix and `hbar`."""
        hbar, cov = self.usually(2, 1, 0.5), self.covariance(modes, pure)
        mean = self.entries(2 * modes, kinds=self.usually("f", "i", "c")) * self.pick(0, 1, 1)
        mean = self.disguised(mean) if not self.rarely(0.05) else self.pick(0, None, mean[:, None])
        return mean, self.disguised(cov if hbar == 2 else cov * hbar / 2), self.number(hbar)

    def symplectic(self, modes):
        logs = self.random.normal(size=modes) / 2 * self.usually(1, 0)
        left, right = (states.interferometer(modes, self.size(99)) for _ in "lr")
        matrix = self.usually(
            left * np.exp(np.r_[logs, -logs]) @ right, np.eye(2 * modes, dtype=int)
        )
        turn = np.kron(np.eye(2), np.linalg.qr(self.entries(modes, modes, kinds="f"))[0])
        matrix = self.usually(matrix, left, turn)
        return self.disguised(self.pick(matrix.round(3), 1.1 * matrix) if self.faulty() else matrix)

    def cutoffs(self, count, most=3):
        each = [self.size(most) for _ in range(count)]
        return self.usually(
            self.whole(self.size(most)), each, tuple(each), np.array(each), each[:1], 0
        )

    def herald(self, modes):
        chosen = self.random.permutation(modes)[: self.size(modes, 0)].tolist()
        return self.pick(None, {mode: self.size(2, 0) for mode in self.usually(chosen, [-1], [9])})

    def some(self, **options):
        """Each of these keywords, or none."""
        return {name: value for name, value in options.items() if self.rarely(0.5)}

    def tolerances(self):
        return self.usually({}, {"rtol": 0, "atol": 0}, {"atol": 1e-6}, {"rtol": np.float32(1e-3)})
