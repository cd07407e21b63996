"""The steps of doc/tutorial.md:  PYTHONPATH=build/python python3 example/dam/tutorial.py [FOLDER]

With a folder, it also draws the tutorial's pictures there.
"""
import sys
from pathlib import Path
import numpy as np
from scipy import stats
from scipy.sparse.linalg import spsolve
import hischur
from seepage import Dam

dam = Dam(h=0.5)
k = np.full(len(dam.links), 0.8)  # in m/day
u = spsolve(*dam.assemble(k, level=10))
print(f"uplift {dam.uplift @ u:.0f} kN/m, flow {dam.flow(u, k, level=10):.2f} m²/day")

soil = hischur.RandomField(dam.links, distribution="lognormal", mean=0.8, cov=0.6,
                           covariance="matern52", length=[20, 5], modes=16)
inputs = {"k": soil, "level": stats.norm(10, 0.5)}
print(soil)

result = hischur.solve(dam.assemble, inputs, tolerance=1e-2,
                       quantities={"uplift": dam.uplift, "flow": dam.flow})
print(result)

uplift = result.quantities["uplift"]
print(f"95% quantile {uplift.quantile(0.95):.0f} kN/m")
print(f"probability above 1200 kN/m {uplift.probability_above(1200):.3f}")

xi = np.random.default_rng(1).standard_normal(16)
true = dam.uplift @ spsolve(*dam.assemble(soil.realization(xi), level=10.5))
print(f"one soil: {true:.0f} kN/m from the code, {uplift.at(k=xi, level=10.5):.0f} from the study")

if sys.argv[1:]:
    from pictures import draw
    draw(dam, soil.realization(xi), result, Path(sys.argv[1]))
