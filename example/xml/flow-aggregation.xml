<!-- The flow from MueLu's tentative prolongator. Truncation keeps its nullspace. -->
<ParameterList name="MueLu">
  <Parameter name="rbamg: flow" type="string" value="ideal"/>
  <Parameter name="rbamg: flow steps" type="int" value="2"/>
  <Parameter name="rbamg: max weights" type="int" value="24"/>
  <Parameter name="rbamg: weight threshold" type="double" value="0.02"/>
  <ParameterList name="Factories">
    <ParameterList name="strength">
      <Parameter name="factory" type="string" value="CoalesceDropFactory"/>
      <Parameter name="aggregation: drop tol" type="double" value="0.08"/>
    </ParameterList>
    <ParameterList name="tentative">
      <Parameter name="factory" type="string" value="TentativePFactory"/>
    </ParameterList>
    <ParameterList name="nullspace">
      <Parameter name="factory" type="string" value="NullspaceFactory"/>
      <Parameter name="Nullspace" type="string" value="tentative"/>
    </ParameterList>
    <ParameterList name="flow">
      <Parameter name="factory" type="string" value="RBAMGProlongatorFactory"/>
      <Parameter name="P" type="string" value="tentative"/>
      <Parameter name="Nullspace" type="string" value="tentative"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Hierarchy">
    <Parameter name="max levels" type="int" value="20"/>
    <Parameter name="coarse: max size" type="int" value="100"/>
    <Parameter name="verbosity" type="string" value="none"/>
    <ParameterList name="All">
      <Parameter name="Graph" type="string" value="strength"/>
      <Parameter name="DofsPerNode" type="string" value="strength"/>
      <Parameter name="Nullspace" type="string" value="nullspace"/>
      <Parameter name="Smoother" type="string" value="RBAMGSmoother"/>
      <Parameter name="P" type="string" value="flow"/>
      <Parameter name="R" type="string" value="RBAMGRestrictionFactory"/>
      <Parameter name="A" type="string" value="RAPFactory"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
