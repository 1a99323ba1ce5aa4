<!-- Threshold ILU with five times the matrix's entries as the relaxation on every level, for
     indefinite and complex matrices. -->
<ParameterList name="MueLu">
  <Parameter name="multigrid algorithm" type="string" value="rbamg"/>
  <Parameter name="rbamg: allow zero diagonal" type="bool" value="true"/>
  <Parameter name="smoother: type" type="string" value="ILUT"/>
  <ParameterList name="smoother: params">
    <Parameter name="fact: ilut level-of-fill" type="double" value="5"/>
  </ParameterList>
</ParameterList>
