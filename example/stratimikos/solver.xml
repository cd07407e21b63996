<ParameterList name="Stratimikos">
  <Parameter name="Linear Solver Type" type="string" value="Belos"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="Belos">
      <Parameter name="Solver Type" type="string" value="Pseudo Block CG"/>
      <ParameterList name="Solver Types">
        <ParameterList name="Pseudo Block CG">
          <Parameter name="Convergence Tolerance" type="double" value="1e-10"/>
          <Parameter name="Maximum Iterations" type="int" value="20"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>

  <Parameter name="Preconditioner Type" type="string" value="HiSchur"/>
  <ParameterList name="Preconditioner Types">
    <ParameterList name="HiSchur">
      <Parameter name="Preconditioner Method" type="string" value="Hierarchical Schur"/>
      <Parameter name="Mean Preconditioner Type" type="string" value="Amesos2"/>
      <ParameterList name="Mean Preconditioner Parameters">
        <Parameter name="Type" type="string" value="KLU2"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
