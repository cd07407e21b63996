"""What the benchmark runs. The sizes of the workloads are in Workload.cpp."""

from dataclasses import dataclass

WORKLOADS = {
    "U2": "uniform coefficient, 2D",
    "L2": "lognormal coefficient, 2D",
    "U3": "uniform coefficient, 3D",
    "H2": "20 uniform variables, 2D",
    "S2": "uniform coefficient, triangles with scattered numbering",
    "U2-fine": "U2 on a mesh with ten times the nodes",
    "U2-wide": "U2 with 20 variables, so ten times the blocks",
}
# These are compared, per unknown, with our own smaller run.
GROWN_FROM = {"U2-fine": "U2", "U2-wide": "U2"}
LOGNORMAL = {"L2"}

# The largest mean and standard deviation at full size, from an independent SciPy solve.
KNOWN_MAXIMA = {"U2": (0.07691585, 0.01377528), "L2": (0.1135374, 0.05929545)}


@dataclass(frozen=True)
class Configuration:
    worker: str
    method: str
    settings: tuple[str, ...] = ()
    lognormal_only: bool = False
    by_default: bool = True

    @property
    def ours(self) -> bool:
        return self.worker == "hischur"

    @property
    def is_product(self) -> bool:
        return self.method == "Operator"

    @property
    def family(self) -> str:
        """Equal for configurations that differ in their settings only."""
        return f"{self.worker} {self.method}"

    def applies(self, workload: str, ranks: int) -> bool:
        if workload in GROWN_FROM:
            return self.ours and self.method != "Mean-based"
        if self.worker == "pce":
            # UQ::PCE holds the coefficient in the solution's basis, and a lognormal one needs twice
            # the degree. Its coarse solve is KLU2, which Debian 12 gets wrong on several ranks.
            return workload not in LOGNORMAL and (ranks == 1 or self.is_product)
        return workload in LOGNORMAL or not self.lognormal_only


ALL_TERMS = ("Mean=KLU", "Only Use Linear Terms=false")

CONFIGURATIONS = {
    "operator": Configuration("hischur", "Operator"),
    "schur": Configuration("hischur", "Hierarchical Schur"),
    "auto": Configuration("hischur", "Auto"),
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
