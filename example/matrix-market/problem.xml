<!-- write.py writes the matrices and the load, and copies this file beside them. -->
<ParameterList name="HiSchur">
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Matrix Market"/>
    <Parameter name="Matrix Files" type="string" value="K{}.mtx"/>
    <Parameter name="Right-Hand Side File" type="string" value="f.mtx"/>
  </ParameterList>
  <ParameterList name="Basis">
    <Parameter name="Type" type="string" value="Legendre"/>
    <Parameter name="Dimension" type="int" value="2"/>
    <Parameter name="Order" type="int" value="4"/>
  </ParameterList>
  <ParameterList name="Solver">
    <Parameter name="Convergence Tolerance" type="double" value="1e-10"/>
  </ParameterList>
</ParameterList>
