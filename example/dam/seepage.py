"""Steady seepage under a dam, by finite volumes. This code knows nothing of HiSchur."""
import numpy as np
from scipy import sparse


class Dam:
    """A layer of soil, 60 m long and 12 m deep. The dam stands on it from x = 20 m to 40 m."""

    def __init__(self, h: float) -> None:
        x, y = np.meshgrid(np.arange(h / 2, 60, h), -np.arange(h / 2, 12, h))
        self.x, self.y = x, y
        cell = np.arange(x.size).reshape(x.shape)
        unit = sparse.identity(x.size, format="csr")
        centres = np.column_stack([x.ravel(), y.ravel()])
        # Water flows along links: between two neighbours, or from a top cell to the open surface.
        first = np.concatenate([cell[:, :-1].ravel(), cell[:-1].ravel()])
        second = np.concatenate([cell[:, 1:].ravel(), cell[1:].ravel()])
        top = cell[0, abs(x[0] - 30) > 10]
        self.G = sparse.vstack([unit[first] - unit[second], unit[top]]).tocsr()
        self.links = np.vstack([(centres[first] + centres[second]) / 2, centres[top] + [0, h / 2]])
        self.is_top = np.arange(len(self.links)) >= len(first)
        self.upstream = self.is_top & (self.links[:, 0] < 20)
        # The water presses on the base of the dam with 9.81 kN/m² for each metre of head.
        self.uplift = 9.81 * h * ((y > -h) & (abs(x - 30) < 10)).ravel()

    def assemble(self, k: np.ndarray, level: float) -> tuple[sparse.spmatrix, np.ndarray]:
        """K u = f for the head u, from the permeability of each link and the reservoir's level."""
        conductance = np.where(self.is_top, 2 * k, k)  # A link to the surface is half as long.
        K = self.G.T @ sparse.diags(conductance) @ self.G
        return K, self.G.T @ (conductance * self.upstream * level)

    def flow(self, u: np.ndarray, k: np.ndarray, level: float) -> float:
        """The water that leaves the reservoir, in m³ a day for each metre of the dam."""
        return float(np.sum((2 * k * (level - self.G @ u))[self.upstream]))
