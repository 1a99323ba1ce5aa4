<!-- The flat format. The first line selects RBAMG; the rest shows where settings go. -->
<ParameterList name="MueLu">
  <Parameter name="multigrid algorithm"       type="string" value="rbamg"/>
  <Parameter name="rbamg: strength threshold" type="double" value="0.2"/>
  <Parameter name="rbamg: sweeps"             type="int"    value="2"/>
  <Parameter name="coarse: max size"          type="int"    value="300"/>
  <Parameter name="verbosity"                 type="string" value="none"/>
</ParameterList>
