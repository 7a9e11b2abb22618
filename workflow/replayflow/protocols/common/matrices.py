"""Matrices of unequal shapes, kept in one table with a row for each cell."""

from typing import Any

import numpy as np
import pandas as pd


def matrix_rows(matrix: np.ndarray, **labels: Any) -> pd.DataFrame:
    x, y = np.indices(matrix.shape, np.int32).reshape(2, -1)
    return pd.DataFrame({**labels, "x_bin": x, "y_bin": y, "value": matrix.ravel()})


def matrix_from(rows: pd.DataFrame, column: str = "value") -> np.ndarray:
    """The matrix whose rows these are."""
    matrix = np.full((rows["x_bin"].max() + 1, rows["y_bin"].max() + 1), np.nan)
    matrix[rows["x_bin"], rows["y_bin"]] = rows[column]
    return matrix
