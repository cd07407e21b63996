"""The table of errors in doc/tutorial.md. It refines one thing at a time."""
from scipy import stats
import hischur
from seepage import Dam


def row(change: str, h: float = 0.5, modes: int = 16, tolerance: float = 1e-2) -> None:
    dam = Dam(h)
    soil = hischur.RandomField(dam.links, mean=0.8, cov=0.6, length=[20, 5], modes=modes)
    result = hischur.solve(dam.assemble, {"k": soil, "level": stats.norm(10, 0.5)},
                           tolerance=tolerance, quantities={"uplift": dam.uplift, "flow": dam.flow})
    uplift, flow = result.quantities["uplift"], result.quantities["flow"]
    print(f"| {change} | {uplift.mean:.1f} ± {uplift.std:.1f} | {flow.mean:.3f} ± {flow.std:.3f} |")


if __name__ == "__main__":
    row("The study above")
    row("Cells of 1 m", h=1)
    row("Cells of 0.25 m", h=0.25)
    row("8 modes", modes=8)
    row("32 modes", modes=32)
    row("A tolerance of 0.003", tolerance=3e-3)
