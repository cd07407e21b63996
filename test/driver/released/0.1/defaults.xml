<ParameterList name="HiSchur">
  <!-- The matrices K_i and the load. -->
  <ParameterList name="Problem">
    <!-- The built-in model problem, or matrices from files. One of: Diffusion, Matrix Market. -->
    <Parameter name="Type" type="string" value="Diffusion"/>
    <!-- Diffusion: the unit square or cube. -->
    <Parameter name="Spatial Dimension" type="int" value="2"/>
    <!-- Diffusion: the number of Q1 elements in each direction. -->
    <Parameter name="Elements per Side" type="int" value="10"/>
    <!-- Diffusion: the law of the coefficient. Sets the basis to Legendre or Hermite. One of:
         Uniform, Lognormal. -->
    <Parameter name="Distribution" type="string" value="Uniform"/>
    <!-- Diffusion: the size of the fluctuation. The standard deviation of a uniform field is at
         most this over sqrt(3). -->
    <Parameter name="Coefficient of Variation" type="double" value="0.5"/>
    <!-- Diffusion: L in the covariance exp(-|x - y|_1 / L). -->
    <Parameter name="Correlation Length" type="double" value="0.5"/>
    <!-- Diffusion: u = 0 on the whole boundary, or at x = 0 only. One of: All, Left. -->
    <Parameter name="Dirichlet Boundary" type="string" value="All"/>
    <!-- Diffusion: the deterministic load 1, or its vector repeated in every block. One of:
         Mean Block, Every Block. -->
    <Parameter name="Load" type="string" value="Mean Block"/>
    <!-- Matrix Market: the K_i, with 0, 1, ... in place of {}, relative to the parameter file.
         File i goes with polynomial i in total order. -->
    <Parameter name="Matrix Files" type="string" value="K{}.mtx"/>
    <!-- Matrix Market: a deterministic load (one column), or one column per polynomial. -->
    <Parameter name="Right-Hand Side File" type="string" value="f.mtx"/>
  </ParameterList>
  <!-- The polynomial chaos basis, with Stokhos::BasisFactory's names. -->
  <ParameterList name="Basis">
    <!-- The number N of random variables. -->
    <Parameter name="Dimension" type="int" value="1"/>
    <!-- The family of polynomials. The diffusion problem takes it from its distribution; for
         Matrix Market files Auto is Legendre. One of: Auto, Legendre, Hermite, Jacobi, Rys,
         Clenshaw-Curtis, Gauss-Patterson. -->
    <Parameter name="Type" type="string" value="Auto"/>
    <!-- The polynomial degree P. -->
    <Parameter name="Order" type="int" value="3"/>
    <!-- Whether the polynomials are scaled to unit norm. -->
    <Parameter name="Normalize" type="bool" value="false"/>
    <!-- The exponent of 1 - x in the Jacobi weight. -->
    <Parameter name="Jacobi Alpha" type="double" value="0"/>
    <!-- The exponent of 1 + x in the Jacobi weight. -->
    <Parameter name="Jacobi Beta" type="double" value="0"/>
    <!-- Where the Rys family cuts off the Gaussian. -->
    <Parameter name="Weight Cut" type="double" value="1"/>
    <!-- How the degree grows with the level of a Smolyak basis. One of: Slow, Moderate. -->
    <Parameter name="Growth Policy" type="string" value="Slow"/>
    <!-- True ignores the sublists "Basis 0", "Basis 1", ..., each of which otherwise overrides
         the parameters above for one variable. -->
    <Parameter name="Isotropic" type="bool" value="false"/>
    <!-- Which products of one-dimensional polynomials make up the basis. One of: Complete,
         Total Order, Tensor Product, Smolyak. -->
    <Parameter name="Multivariate Type" type="string" value="Complete"/>
    <!-- The order of the polynomials. A Complete basis is always in total order. One of: Total,
         Lexicographical. -->
    <Parameter name="Coefficient Ordering" type="string" value="Total"/>
    <!-- For lists written for Stokhos. HiSchur builds its own tensor and ignores it. -->
    <Parameter name="Cijk Drop Tolerance" type="double" value="1e-12"/>
    <!-- For lists written for Stokhos; ignored. -->
    <Parameter name="Use Old Cijk Algorithm" type="bool" value="false"/>
  </ParameterList>
  <ParameterList name="Preconditioner">
    <!-- Auto takes the method that is likely to be fastest. One of: Hierarchical Schur,
         Mean-based, Block Gauss-Seidel, Hierarchical Gauss-Seidel, Block Jacobi, Kronecker
         Product, Scaled Mean, None, Auto. -->
    <Parameter name="Preconditioner Method" type="string" value="Hierarchical Schur"/>
    <!-- How a sweep inverts the diagonal block of a level. Auto is Mean where that block
         consists of multiples of K_0, and Scaled Mean elsewhere. One of: Auto, Direct, Krylov,
         Mean, Scaled Mean. -->
    <Parameter name="Level Solve" type="string" value="Auto"/>
    <!-- Relative residual of Krylov level solves. 0 takes the solver's tolerance, or 1e-8
         without a Solver. -->
    <Parameter name="Inner Tolerance" type="double" value="0"/>
    <!-- The package that builds M_0, the approximate inverse of K_0. Auto takes Amesos2 for a
         small K_0 and MueLu for a large one. One of: Auto, Amesos2, Ifpack2, MueLu, None. -->
    <Parameter name="Mean Preconditioner Type" type="string" value="Auto"/>
    <!-- Type names an Amesos2 solver (KLU2) or an Ifpack2 preconditioner (RILUK); Overlap puts
         the latter into overlapping additive Schwarz. The rest goes to the package. -->
    <ParameterList name="Mean Preconditioner Parameters">
    </ParameterList>
    <!-- Iteration limit of each Krylov level solve. -->
    <Parameter name="Inner Maximum Iterations" type="int" value="1000"/>
    <!-- Precision of M_0 and of Scaled Mean's dense factors. Auto takes Single only inside a
         Solver, for a large symmetric problem and a Krylov method that tolerates it. Double
         remains where Single proves too coarse, and for Amesos2 when it is asked for by name.
         One of: Auto, Double, Single. -->
    <Parameter name="Precision" type="string" value="Auto"/>
    <!-- Whether the Gauss-Seidel methods sweep back again, as CG needs. -->
    <Parameter name="Symmetric Gauss-Seidel" type="bool" value="true"/>
    <!-- Steps of Block Jacobi. One step is Mean-based. -->
    <Parameter name="Number of Jacobi Iterations" type="int" value="2"/>
    <!-- Couples the stages of a sweep, and builds the Kronecker factor, only with the K_i up to
         this degree. -1 keeps all. -->
    <Parameter name="Truncation Degree" type="int" value="-1"/>
    <!-- Likewise keeps only the K_i whose Frobenius norm exceeds this share of K_0's. -->
    <Parameter name="Truncation Threshold" type="double" value="0"/>
    <!-- Megabytes on each rank for the nodal factors that Scaled Mean keeps. -->
    <Parameter name="Scaled Mean Memory Limit" type="double" value="2000"/>
    <!-- Hierarchical Schur: the D^-1 in r - B D^-1 r. -->
    <ParameterList name="Pre-correction">
      <!-- Overrides the level solve. One of: Inherit, Auto, Direct, Krylov, Mean, Scaled Mean. -->
      <Parameter name="Level Solve" type="string" value="Inherit"/>
      <!-- Overrides the inner tolerance, unless it is 0. -->
      <Parameter name="Inner Tolerance" type="double" value="0"/>
      <!-- Overrides the package that builds M_0. One of: Inherit, Auto, Amesos2, Ifpack2,
           MueLu, None. -->
      <Parameter name="Mean Preconditioner Type" type="string" value="Inherit"/>
      <!-- The parameters of that package. -->
      <ParameterList name="Mean Preconditioner Parameters">
      </ParameterList>
    </ParameterList>
    <!-- Hierarchical Schur: the D^-1 in D^-1 r. -->
    <ParameterList name="Correction">
      <!-- Overrides the level solve. One of: Inherit, Auto, Direct, Krylov, Mean, Scaled Mean. -->
      <Parameter name="Level Solve" type="string" value="Inherit"/>
      <!-- Overrides the inner tolerance, unless it is 0. -->
      <Parameter name="Inner Tolerance" type="double" value="0"/>
      <!-- Overrides the package that builds M_0. One of: Inherit, Auto, Amesos2, Ifpack2,
           MueLu, None. -->
      <Parameter name="Mean Preconditioner Type" type="string" value="Inherit"/>
      <!-- The parameters of that package. -->
      <ParameterList name="Mean Preconditioner Parameters">
      </ParameterList>
    </ParameterList>
    <!-- Hierarchical Schur: the D^-1 in D^-1 C u. -->
    <ParameterList name="Post-correction">
      <!-- Overrides the level solve. One of: Inherit, Auto, Direct, Krylov, Mean, Scaled Mean. -->
      <Parameter name="Level Solve" type="string" value="Inherit"/>
      <!-- Overrides the inner tolerance, unless it is 0. -->
      <Parameter name="Inner Tolerance" type="double" value="0"/>
      <!-- Overrides the package that builds M_0. One of: Inherit, Auto, Amesos2, Ifpack2,
           MueLu, None. -->
      <Parameter name="Mean Preconditioner Type" type="string" value="Inherit"/>
      <!-- The parameters of that package. -->
      <ParameterList name="Mean Preconditioner Parameters">
      </ParameterList>
    </ParameterList>
    <!-- Hierarchical Schur: the solve on level 0. -->
    <ParameterList name="Bottom Solve">
      <!-- Overrides the level solve. One of: Inherit, Auto, Direct, Krylov, Mean, Scaled Mean. -->
      <Parameter name="Level Solve" type="string" value="Inherit"/>
      <!-- Overrides the inner tolerance, unless it is 0. -->
      <Parameter name="Inner Tolerance" type="double" value="0"/>
      <!-- Overrides the package that builds M_0. One of: Inherit, Auto, Amesos2, Ifpack2,
           MueLu, None. -->
      <Parameter name="Mean Preconditioner Type" type="string" value="Inherit"/>
      <!-- The parameters of that package. -->
      <ParameterList name="Mean Preconditioner Parameters">
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Solver">
    <!-- CG, Flexible CG, GMRES, Flexible GMRES, or the name of any Belos solver. Auto takes CG
         if matrix and preconditioner are symmetric and GMRES if not, in the flexible form if
         the preconditioner varies. -->
    <Parameter name="Type" type="string" value="Auto"/>
    <!-- The relative residual |b - A x| / |b| to reach. -->
    <Parameter name="Convergence Tolerance" type="double" value="1e-08"/>
    <!-- The limit for each right-hand side. -->
    <Parameter name="Maximum Iterations" type="int" value="1000"/>
    <!-- Flexible CG: earlier directions to keep; each takes two vectors. -->
    <Parameter name="Num Directions" type="int" value="1"/>
    <!-- GMRES: iterations between restarts; each takes a vector, or two if flexible. -->
    <Parameter name="Restart Length" type="int" value="30"/>
    <!-- Passed to the Belos solver. -->
    <ParameterList name="Belos Parameters">
    </ParameterList>
    <!-- Low prints each solve's result and warnings, Medium also each iteration, and High also
         the preconditioner's choices and counters. Default takes the level of setVerbLevel(),
         which at first prints nothing. One of: Default, None, Low, Medium, High. -->
    <Parameter name="Verbosity" type="string" value="Default"/>
    <!-- Eliminates the top level and iterates on the rest. Needs an exact or tightly converged
         level solve. -->
    <Parameter name="Schur Reduction" type="bool" value="false"/>
  </ParameterList>
  <!-- What goes into the output folder. -->
  <ParameterList name="Output">
    <!-- False writes summary.json only. -->
    <Parameter name="Write Fields" type="bool" value="true"/>
    <!-- Diffusion: writes the mesh and all statistics to solution.vtk. -->
    <Parameter name="Write VTK" type="bool" value="true"/>
    <!-- Computes the variance. -->
    <Parameter name="Variance" type="bool" value="false"/>
    <!-- Computes each variable's first-order and total Sobol index. -->
    <Parameter name="Sobol Indices" type="bool" value="false"/>
    <!-- Computes the solution at this xi: one number per variable, as in 0.5, -1. -->
    <Parameter name="Point" type="string" value=""/>
    <!-- Estimates the quantiles for these probabilities, as in 0.05, 0.95. -->
    <Parameter name="Quantiles" type="string" value=""/>
    <!-- Estimates the probability that the solution is above each of these numbers. -->
    <Parameter name="Exceedance Thresholds" type="string" value=""/>
    <!-- The number of random points for quantiles and exceedance probabilities. -->
    <Parameter name="Samples" type="int" value="10000"/>
    <!-- Chooses the random points, which are the same on any number of ranks. -->
    <Parameter name="Seed" type="int" value="0"/>
  </ParameterList>
</ParameterList>
