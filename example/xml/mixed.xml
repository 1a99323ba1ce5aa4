<!-- RBAMG's P and R among stock factories: MueLu's product, repartitioning and direct solver,
     and an Ifpack2 smoother. The partitioner needs no coordinates. -->
<ParameterList name="MueLu">
  <ParameterList name="Factories">
    <ParameterList name="mySplitting">
      <Parameter name="factory" type="string" value="RBAMGSplittingFactory"/>
    </ParameterList>
    <ParameterList name="myProlongator">
      <Parameter name="factory"                  type="string" value="RBAMGProlongatorFactory"/>
      <Parameter name="rbamg: min rows per rank" type="int"    value="0"/>
    </ParameterList>
    <ParameterList name="myRestriction">
      <Parameter name="factory" type="string" value="RBAMGRestrictionFactory"/>
      <Parameter name="P"       type="string" value="myProlongator"/>
    </ParameterList>
    <ParameterList name="myProduct">
      <Parameter name="factory" type="string" value="RAPFactory"/>
      <Parameter name="P"       type="string" value="myProlongator"/>
      <Parameter name="R"       type="string" value="myRestriction"/>
    </ParameterList>

    <ParameterList name="myHeuristic">
      <Parameter name="factory"                        type="string" value="RepartitionHeuristicFactory"/>
      <Parameter name="A"                              type="string" value="myProduct"/>
      <Parameter name="repartition: start level"       type="int"    value="1"/>
      <Parameter name="repartition: min rows per proc" type="int"    value="800"/>
    </ParameterList>
    <ParameterList name="myPartition">
      <Parameter name="factory"              type="string" value="Zoltan2Interface"/>
      <Parameter name="A"                    type="string" value="myProduct"/>
      <Parameter name="number of partitions" type="string" value="myHeuristic"/>
      <ParameterList name="ParameterList">
        <Parameter name="algorithm" type="string" value="block"/>
      </ParameterList>
    </ParameterList>
    <ParameterList name="myImporter">
      <Parameter name="factory"              type="string" value="RepartitionFactory"/>
      <Parameter name="A"                    type="string" value="myProduct"/>
      <Parameter name="number of partitions" type="string" value="myHeuristic"/>
      <Parameter name="Partition"            type="string" value="myPartition"/>
    </ParameterList>
    <ParameterList name="myRebalancedP">
      <Parameter name="factory"                          type="string" value="RebalanceTransferFactory"/>
      <Parameter name="type"                             type="string" value="Interpolation"/>
      <Parameter name="P"                                type="string" value="myProlongator"/>
      <Parameter name="repartition: rebalance Nullspace" type="bool"   value="false"/>
    </ParameterList>
    <ParameterList name="myRebalancedR">
      <Parameter name="factory" type="string" value="RebalanceTransferFactory"/>
      <Parameter name="type"    type="string" value="Restriction"/>
      <Parameter name="R"       type="string" value="myRestriction"/>
    </ParameterList>
    <ParameterList name="myRebalancedA">
      <Parameter name="factory" type="string" value="RebalanceAcFactory"/>
      <Parameter name="A"       type="string" value="myProduct"/>
    </ParameterList>

    <ParameterList name="mySmoother">
      <Parameter name="factory" type="string" value="TrilinosSmoother"/>
      <Parameter name="type"    type="string" value="RELAXATION"/>
      <ParameterList name="ParameterList">
        <Parameter name="relaxation: type" type="string" value="Symmetric Gauss-Seidel"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>

  <ParameterList name="Hierarchy">
    <Parameter name="max levels"       type="int"    value="30"/>
    <Parameter name="coarse: max size" type="int"    value="200"/>
    <Parameter name="verbosity"        type="string" value="none"/>
    <ParameterList name="All">
      <Parameter name="Splitting"    type="string" value="mySplitting"/>
      <Parameter name="P"            type="string" value="myRebalancedP"/>
      <Parameter name="R"            type="string" value="myRebalancedR"/>
      <Parameter name="A"            type="string" value="myRebalancedA"/>
      <Parameter name="Importer"     type="string" value="myImporter"/>
      <Parameter name="Smoother"     type="string" value="mySmoother"/>
      <Parameter name="CoarseSolver" type="string" value="DirectSolver"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
