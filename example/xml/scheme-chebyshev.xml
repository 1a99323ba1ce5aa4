<!-- The semi-Markovian scheme on a W cycle, with Ifpack2's Chebyshev iteration as M. -->
<ParameterList name="MueLu">
  <Parameter name="multigrid algorithm" type="string" value="rbamg"/>
  <Parameter name="cycle type" type="string" value="W"/>
  <Parameter name="rbamg: scheme" type="string" value="semi-markovian"/>
  <Parameter name="smoother: type" type="string" value="CHEBYSHEV"/>
  <ParameterList name="smoother: params">
    <Parameter name="chebyshev: degree" type="int" value="2"/>
    <Parameter name="chebyshev: ratio eigenvalue" type="double" value="4"/>
  </ParameterList>
</ParameterList>
