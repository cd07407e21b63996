"""What the benchmark runs. The sizes of the workloads are in Workload.cpp."""

from dataclasses import dataclass, replace

WORKLOADS = {
    "U2": "uniform coefficient, 2D",
    "L2": "lognormal coefficient, 2D",
    "M2": "5 uniform variables to degree 5, 2D",
    "U3": "uniform coefficient, 3D",
    "H2": "20 uniform variables, 2D",
    "S2": "uniform coefficient, triangles with scattered numbering",
    "C2": "convection-diffusion, 2D",
    "E3": "elasticity, 3D",
    "D2": "lognormal discs, 2D",
    "A2": "the benchmark of Eigel et al. with 20 variables, also solved adaptively",
    "N2": "nonlinear diffusion, 2D",
    "U2-128": "U2 on 128 x 128 elements",
    "U2-405": "U2 on ten times as many",
    "U2-wide": "U2 with 20 variables, so ten times the blocks",
    "L2-256": "L2 on 256 x 256 elements",
}
# These are compared, per unknown, with our own smaller run.
GROWN_FROM = {"U2-405": "U2-128", "U2-wide": "U2", "L2-256": "L2"}
OURS_ONLY = {"U2-128", *GROWN_FROM}
LOGNORMAL = {"L2", "D2"}
NONSYMMETRIC = {"C2"}
THREE_DIMENSIONAL = {"U3", "E3"}
# All that runs on A2, where a solve by Stokhos takes minutes.
BESIDE_ADAPTIVE = {"adaptive", "auto", "stokhos-mean-klu", "stokhos-schur-ml", "collocation-mean"}
BESIDE_NEWTON = {"newton", "newton-full", "collocation-mean", "collocation-aggregates"}

# For each workload, what runs beside Auto with --leaders. The peers are the fastest of their kind.
LEADERS: dict[str, set[str]] = {
    "U2": {"schur", "gmres", "threads", "reuse", "operator", "stokhos-operator",
           "stokhos-schur-ml", "collocation-mean"},
    "L2": {"schur", "stokhos-gs-klu", "stokhos-schur-klu", "collocation-aggregates"},
    "M2": {"schur", "stokhos-schur-ml"},
    "U3": {"stokhos-mean-ml", "collocation-mean"},
    "H2": {"stokhos-gs-klu"},
    "S2": {"stokhos-gs-klu"},
    "C2": {"stokhos-gs-ml", "collocation-mean"},
    "E3": {"stokhos-mean-ml", "collocation-mean"},
    "D2": {"stokhos-mean-klu", "collocation-aggregates"},
    "A2": {"adaptive", "collocation-mean"},
    "N2": {"newton", "newton-full", "collocation-mean"},
    "U2-128": set(),
    "U2-405": set(),
}
QUICK = ["U2", "L2", "C2", "E3", "D2"]

# The largest mean and standard deviation at full size, from an independent SciPy solve.
KNOWN_MAXIMA = {"U2": (0.07691585, 0.01377528), "L2": (0.1135374, 0.05929545)}


@dataclass(frozen=True)
class Configuration:
    worker: str
    method: str
    settings: tuple[str, ...] = ()
    lognormal_only: bool = False
    by_default: bool = True
    # The configuration that this one varies, and is compared with.
    varies: str = ""

    @property
    def ours(self) -> bool:
        return self.worker == "hischur"

    @property
    def is_galerkin(self) -> bool:
        return self.worker != "collocation"

    @property
    def is_product(self) -> bool:
        return self.method == "Operator"

    @property
    def is_adaptive(self) -> bool:
        return self.method == "Adaptive"

    @property
    def family(self) -> str:
        """Equal for configurations that differ in their settings only."""
        return f"{self.worker} {self.method}"

    def applies(self, workload: str, ranks: int) -> bool:
        if workload == "N2" or self.method == "Newton":
            beside = any(CONFIGURATIONS[name] == self for name in BESIDE_NEWTON)
            return workload == "N2" and ranks == 1 and beside
        if workload == "A2" or self.is_adaptive:
            beside = any(CONFIGURATIONS[name] == self for name in BESIDE_ADAPTIVE)
            return workload == "A2" and ranks == 1 and beside
        if workload in OURS_ONLY:
            return self.ours and self.method != "Mean-based" and not self.varies
        if self.ours and self.varies:
            return ranks == 1 and workload not in NONSYMMETRIC
        if self.worker == "collocation":
            return ranks == 1
        if "Mean=KLU" in self.settings and workload in THREE_DIMENSIONAL:
            return False
        if self.worker == "pce":
            # UQ::PCE holds the coefficient in the solution's basis, and a lognormal one needs twice
            # the degree. Its coarse solve is KLU2, which Debian 12 gets wrong on several ranks.
            suits = workload not in {"E3", *LOGNORMAL, *NONSYMMETRIC}
            return suits and (ranks == 1 or self.is_product)
        return workload in LOGNORMAL or not self.lognormal_only


ALL_TERMS = ("Mean=KLU", "Only Use Linear Terms=false")

CONFIGURATIONS = {
    "operator": Configuration("hischur", "Operator"),
    "schur": Configuration("hischur", "Hierarchical Schur"),
    "auto": Configuration("hischur", "Auto"),
    "adaptive": Configuration("hischur", "Adaptive"),
    "newton": Configuration("hischur", "Newton"),
    "newton-full": Configuration("hischur", "Newton", ("Newton/Jacobian Degree=-1",)),
    "gmres": Configuration("hischur", "Auto", ("Solver/Type=GMRES",), varies="auto"),
    "threads": Configuration("hischur", "Auto", ("Solver/Threads=2",), varies="auto"),
    "reuse": Configuration("hischur", "Auto", ("Preconditioner/Reuse=Mean",), varies="auto"),
    "mean-based": Configuration("hischur", "Mean-based"),
    "block-gs": Configuration("hischur", "Block Gauss-Seidel", by_default=False),
    "hierarchical-gs": Configuration("hischur", "Hierarchical Gauss-Seidel", by_default=False),
    "kronecker": Configuration("hischur", "Kronecker Product", by_default=False),
    "scaled-mean": Configuration("hischur", "Scaled Mean", by_default=False),
    "stokhos-operator": Configuration("epetra", "Operator"),
    "stokhos-schur-ml": Configuration("epetra", "Schur", ("Mean=ML",)),
    "stokhos-schur-klu": Configuration("epetra", "Schur", ("Mean=KLU",)),
    "stokhos-schur-klu-all": Configuration("epetra", "Schur", ALL_TERMS, lognormal_only=True),
    "stokhos-gs-ml": Configuration("epetra", "Gauss-Seidel", ("Mean=ML",)),
    "stokhos-gs-klu": Configuration("epetra", "Gauss-Seidel", ("Mean=KLU",)),
    "stokhos-gs-klu-all": Configuration("epetra", "Gauss-Seidel", ALL_TERMS, lognormal_only=True),
    "stokhos-mean-ml": Configuration("epetra", "Mean-based", ("Mean=ML",)),
    "stokhos-mean-klu": Configuration("epetra", "Mean-based", ("Mean=KLU",)),
    "stokhos-pce-operator": Configuration("pce", "Operator"),
    "stokhos-pce": Configuration("pce", "Mean-based"),
}
# A plain loop is mostly faster than AztecOO. That gets its turn wherever the plain one leads.
CONFIGURATIONS.update({
    f"{name}-aztec": replace(one, settings=(*one.settings, "Loop=AztecOO"), varies=name)
    for name, one in CONFIGURATIONS.items() if one.worker == "epetra" and not one.is_product
})
CONFIGURATIONS.update({
    f"collocation-{reuse.lower()}": Configuration("collocation", reuse)
    for reuse in ("Mean", "Aggregates")
})
