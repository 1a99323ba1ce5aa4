<!-- The non-Markovian scheme as the paper has it: two Jacobi sweeps, their memory, and a
     correction with P'. "collapsed" gets the same two-level cycle without a history. -->
<ParameterList name="MueLu">
  <Parameter name="multigrid algorithm" type="string" value="rbamg"/>
  <Parameter name="rbamg: scheme" type="string" value="non-markovian"/>
  <Parameter name="rbamg: memory depth" type="int" value="2"/>
  <Parameter name="rbamg: memory form" type="string" value="history"/>
  <Parameter name="rbamg: relaxation" type="string" value="jacobi"/>
  <Parameter name="rbamg: compatible sweeps" type="int" value="20"/>
</ParameterList>
