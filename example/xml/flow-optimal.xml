<!-- Up to three steps of the flow toward optimal transfer, from the tentative weights. -->
<ParameterList name="MueLu">
  <Parameter name="multigrid algorithm" type="string" value="rbamg"/>
  <Parameter name="rbamg: flow" type="string" value="optimal"/>
  <Parameter name="rbamg: flow start" type="string" value="tentative"/>
  <Parameter name="rbamg: flow steps" type="int" value="3"/>
  <Parameter name="rbamg: flow step size" type="double" value="0.5"/>
  <Parameter name="rbamg: flow tolerance" type="double" value="0.01"/>
</ParameterList>
