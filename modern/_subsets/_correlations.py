"""A matrix of correlations, held either whole or as the standardized data that it comes from."""

from collections.abc import Sequence

import numpy as np

from modern._data._numbers import Floats, Indices

Index = Sequence[int] | Indices

_BLOCK = 128


class Dense:
    """The matrix R itself."""

    def __init__(self, matrix: Floats) -> None:
        self.matrix = matrix
        self.diagonal = matrix.diagonal()

    def rows(self, index: Index) -> Floats:
        """Return R[index]."""
        return self.matrix.take(index, axis=0)

    def block(self, rows: Index, columns: Index) -> Floats:
        """Return R[rows, columns]."""
        return self.matrix[np.asarray(rows, np.intp)[:, None], np.asarray(columns, np.intp)]

    def times(self, vector: Floats) -> Floats:
        """Return R @ vector."""
        used = np.flatnonzero(vector)
        few = 4 * len(used) < len(vector)
        return vector[used] @ self.matrix[used] if few else self.matrix @ vector

    def squared(self, weights: Floats) -> Floats:
        """Return the diagonal of R diag(weights) R."""
        return np.einsum("ij,ij,j->i", self.matrix, self.matrix, weights)


class Factored:
    """R as z'z, for data with more columns than rows: nothing of size p by p is formed."""

    def __init__(self, z: Floats) -> None:
        self.z = z
        self.diagonal = np.round(np.einsum("ij,ij->j", z, z))

    def rows(self, index: Index) -> Floats:
        """Return R[index]."""
        return self.z.take(index, axis=1).T @ self.z

    def block(self, rows: Index, columns: Index) -> Floats:
        """Return R[rows, columns]."""
        return self.z.take(rows, axis=1).T @ self.z.take(columns, axis=1)

    def times(self, vector: Floats) -> Floats:
        """Return R @ vector."""
        return (self.z @ vector) @ self.z

    def squared(self, weights: Floats) -> Floats:
        """Return the diagonal of R diag(weights) R."""
        weighted = self.z if (weights == 1).all() else self.z * np.sqrt(weights)
        gram, total = weighted @ weighted.T, np.zeros(len(weights))
        # z' gram z, from the blocks on and below the diagonal of the symmetric gram.
        for start in range(0, len(gram), _BLOCK):
            end = start + _BLOCK
            gram[start:end, :start] *= 2
            total += np.einsum("ij,ij->j", gram[start:end, :end] @ self.z[:end], self.z[start:end])
        return total
