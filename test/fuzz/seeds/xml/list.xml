<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE ParameterList>
<ParameterList name="HiSchur"> <!-- a comment -->
  <ParameterList name="Basis">
    <Parameter name="Order" type="int" value="2"/>
    <Parameter name='Cut' type='double' value='1e-3'></Parameter>
    <Parameter name="File" value="&#233;&amp;&#xE9;"/>
  </ParameterList>
  <ParameterList name="Other">
    <Parameter name="a" type="Array(int)" value="{1, 2}"/>
    <Parameter name="b" type="TwoDArray(double)" value="1x2:{1, 2}"/>
    <Parameter name="c" type="long long" value="7"/>
  </ParameterList>
  <Validators/>
</ParameterList>
