<!-- Diffusion on the unit square with a random coefficient: 4 uniform variables, degree 3. -->
<ParameterList name="HiSchur">
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Diffusion"/>
    <Parameter name="Spatial Dimension" type="int" value="2"/>
    <Parameter name="Elements per Side" type="int" value="128"/>
    <Parameter name="Distribution" type="string" value="Uniform"/>
    <Parameter name="Coefficient of Variation" type="double" value="0.5"/>
  </ParameterList>
  <ParameterList name="Basis">
    <Parameter name="Dimension" type="int" value="4"/>
    <Parameter name="Order" type="int" value="3"/>
    <Parameter name="Normalize" type="bool" value="true"/>
  </ParameterList>
  <ParameterList name="Preconditioner">
    <Parameter name="Preconditioner Method" type="string" value="Hierarchical Schur"/>
  </ParameterList>
  <ParameterList name="Solver">
    <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
  </ParameterList>
</ParameterList>
