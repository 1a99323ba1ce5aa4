target_sources(rbamg_command PRIVATE
  analyze.c analyze_defaults.c analyze_files.c analyze_report.c analyze_chart.c svg.c)
target_link_libraries(rbamg_command PRIVATE m)
