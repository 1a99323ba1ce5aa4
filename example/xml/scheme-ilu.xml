<!-- The semi-Markovian scheme with Ifpack2's ILU(0) as M, in the Hierarchy format. -->
<ParameterList name="MueLu">
  <ParameterList name="Factories">
    <ParameterList name="ilu">
      <Parameter name="factory" type="string" value="TrilinosSmoother"/>
      <Parameter name="type" type="string" value="RILUK"/>
    </ParameterList>
    <ParameterList name="scheme">
      <Parameter name="factory" type="string" value="RBAMGSmoother"/>
      <Parameter name="Smoother" type="string" value="ilu"/>
      <Parameter name="rbamg: scheme" type="string" value="semi-markovian"/>
      <Parameter name="rbamg: memory depth" type="int" value="2"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Hierarchy">
    <Parameter name="max levels" type="int" value="20"/>
    <Parameter name="coarse: max size" type="int" value="100"/>
    <Parameter name="verbosity" type="string" value="none"/>
    <ParameterList name="All">
      <Parameter name="Smoother" type="string" value="scheme"/>
      <Parameter name="P" type="string" value="RBAMGProlongatorFactory"/>
      <Parameter name="R" type="string" value="RBAMGRestrictionFactory"/>
      <Parameter name="A" type="string" value="RBAMGCoarseOperatorFactory"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
