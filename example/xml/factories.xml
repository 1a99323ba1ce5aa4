<!-- The Hierarchy format, with each of RBAMG's factories named: the same as the flat default. -->
<ParameterList name="MueLu">
  <ParameterList name="Factories">
    <ParameterList name="mySplitting">
      <Parameter name="factory" type="string" value="RBAMGSplittingFactory"/>
    </ParameterList>
    <ParameterList name="myProlongator">
      <Parameter name="factory" type="string" value="RBAMGProlongatorFactory"/>
    </ParameterList>
    <ParameterList name="myRestriction">
      <Parameter name="factory" type="string" value="RBAMGRestrictionFactory"/>
      <Parameter name="P"       type="string" value="myProlongator"/>
    </ParameterList>
    <ParameterList name="myCoarseOperator">
      <Parameter name="factory" type="string" value="RBAMGCoarseOperatorFactory"/>
      <Parameter name="P"       type="string" value="myProlongator"/>
      <Parameter name="R"       type="string" value="myRestriction"/>
    </ParameterList>
    <ParameterList name="mySmoother">
      <Parameter name="factory" type="string" value="RBAMGSmoother"/>
    </ParameterList>
  </ParameterList>

  <ParameterList name="Hierarchy">
    <Parameter name="max levels"       type="int"    value="30"/>
    <Parameter name="coarse: max size" type="int"    value="200"/>
    <Parameter name="verbosity"        type="string" value="none"/>
    <ParameterList name="All">
      <Parameter name="Splitting"    type="string" value="mySplitting"/>
      <Parameter name="P"            type="string" value="myProlongator"/>
      <Parameter name="R"            type="string" value="myRestriction"/>
      <Parameter name="A"            type="string" value="myCoarseOperator"/>
      <Parameter name="Smoother"     type="string" value="mySmoother"/>
      <Parameter name="CoarseSolver" type="string" value="RBAMGCoarseSolver"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
