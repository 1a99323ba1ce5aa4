<!-- The exact scheme, which solves in one cycle. It is dense, and takes at most 1000 rows. -->
<ParameterList name="MueLu">
  <Parameter name="multigrid algorithm" type="string" value="rbamg"/>
  <Parameter name="rbamg: scheme" type="string" value="exact"/>
  <Parameter name="rbamg: relaxation" type="string" value="jacobi"/>
  <Parameter name="solver: krylov" type="string" value="none"/>
</ParameterList>
