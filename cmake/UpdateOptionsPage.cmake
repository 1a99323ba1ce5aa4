# Script: replaces the table in PAGE by the output of `RBAMG options --markdown`.
execute_process(COMMAND "${RBAMG}" options --markdown OUTPUT_VARIABLE table
  COMMAND_ERROR_IS_FATAL ANY)
file(READ "${PAGE}" page)
string(REGEX MATCH "\\| Name \\| Type [^\n]*\n(\\|[^\n]*\n)*" old_table "${page}")
if(NOT old_table)
  message(FATAL_ERROR "${PAGE} has no option table")
endif()
string(REPLACE "${old_table}" "${table}" page "${page}")
file(WRITE "${PAGE}" "${page}")
