<!-- RBAMG's coarse levels under an application's own smoother, coarse solver and reuse. -->
<ParameterList name="MueLu">
  <Parameter name="multigrid algorithm" type="string" value="rbamg"/>
  <Parameter name="verbosity"           type="string" value="none"/>
  <Parameter name="reuse: type"         type="string" value="RP"/>

  <Parameter name="smoother: type" type="string" value="RELAXATION"/>
  <ParameterList name="smoother: params">
    <Parameter name="relaxation: type"   type="string" value="Symmetric Gauss-Seidel"/>
    <Parameter name="relaxation: sweeps" type="int"    value="1"/>
  </ParameterList>

  <Parameter name="coarse: type"     type="string" value="KLU2"/>
  <Parameter name="coarse: max size" type="int"    value="500"/>
</ParameterList>
