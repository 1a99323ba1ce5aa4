<!-- A Stratimikos list that picks RBAMG. Its sublist takes the same keys as MueLu's. -->
<ParameterList name="Stratimikos">
  <Parameter name="Linear Solver Type" type="string" value="Belos"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="Belos">
      <Parameter name="Solver Type" type="string" value="Pseudo Block GMRES"/>
      <ParameterList name="Solver Types">
        <ParameterList name="Pseudo Block GMRES">
          <Parameter name="Convergence Tolerance" type="double" value="1e-9"/>
          <Parameter name="Maximum Iterations"    type="int"    value="30"/>
          <Parameter name="Num Blocks"            type="int"    value="30"/>
        </ParameterList>
      </ParameterList>
      <ParameterList name="VerboseObject">
        <Parameter name="Verbosity Level" type="string" value="none"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>

  <Parameter name="Preconditioner Type" type="string" value="RBAMG"/>
  <ParameterList name="Preconditioner Types">
    <ParameterList name="RBAMG">
      <Parameter name="reuse: type" type="string" value="RP"/>
      <Parameter name="verbosity"   type="string" value="none"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
