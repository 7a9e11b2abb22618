"""The consistency measures written out as loops over pairs."""

from itertools import permutations

import numpy as np


def similarity_matrix(z):
    lengths = np.linalg.norm(z, axis=1)
    lengths[lengths < 1e-5] = np.inf
    pairs = permutations(range(len(z)), 2)
    return np.mean([z[a].T @ z[b] / np.outer(lengths[a], lengths[b]) for a, b in pairs], axis=0)


def diagonal_index(z):
    matrix = similarity_matrix(z)
    i, j = np.indices(matrix.shape)
    near = abs(i - j) < len(matrix) / 2
    return matrix[near].mean() - matrix[~near].mean()
