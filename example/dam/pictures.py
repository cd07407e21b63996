"""The pictures of doc/tutorial.md."""
from pathlib import Path
import matplotlib.pyplot as plt
import numpy as np
import hischur
from seepage import Dam


def draw(dam: Dam, k: np.ndarray, result: hischur.Result, folder: Path) -> None:
    """Draws one permeability `k` above the statistics of the head, and then those of the uplift."""
    in_cells = abs(dam.G).T @ k / (abs(dam.G).T @ np.ones(len(k)))
    panels = [(in_cells, "One random soil: permeability in m/day", "copper_r"),
              (result.mean, "Mean of the head in m", "viridis"),
              (result.std, "Standard deviation of the head in m", "magma")]
    figure, all_axes = plt.subplots(3, figsize=(7, 5.6), sharex=True, constrained_layout=True)
    for axes, (values, title, colours) in zip(all_axes, panels):
        mesh = axes.pcolormesh(dam.x, dam.y, values.reshape(dam.x.shape), cmap=colours)
        axes.fill([20, 40, 32, 20], [0, 0, 4, 4], color="0.55")
        axes.fill([0, 20, 20, 0], [0, 0, 3, 3], color="lightblue")
        axes.set(title=title, aspect="equal", ylabel="y in m", ylim=(-12, 4))
        figure.colorbar(mesh, ax=axes, aspect=8)
    all_axes[-1].set_xlabel("x in m")
    figure.savefig(folder / "dam.png", dpi=100)
    result.plot("uplift").savefig(folder / "dam-uplift.png", dpi=80)
