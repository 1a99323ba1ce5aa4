<!-- ILU(1) as the relaxation on every level, for strongly coupled equations, saddle points and
     mildly indefinite matrices. It can relax rows that have no diagonal entry. -->
<ParameterList name="MueLu">
  <Parameter name="multigrid algorithm" type="string" value="rbamg"/>
  <Parameter name="rbamg: allow zero diagonal" type="bool" value="true"/>
  <Parameter name="smoother: type" type="string" value="RILUK"/>
  <ParameterList name="smoother: params">
    <Parameter name="fact: iluk level-of-fill" type="int" value="1"/>
  </ParameterList>
</ParameterList>
