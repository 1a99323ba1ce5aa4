# Compiles every function in src/kernels as device code, with warnings as errors. The functions are
# found in the headers, so that a new one is covered without a change here.
if(NOT NVCC)
  message("no nvcc found")
  return()
endif()

file(GLOB_RECURSE headers RELATIVE "${SOURCE_DIR}" "${SOURCE_DIR}/kernels/*.h")
set(includes "")
set(names "")
foreach(header IN LISTS headers)
  string(APPEND includes "#include \"${header}\"\n")
  file(READ "${SOURCE_DIR}/${header}" text)
  if(text MATCHES "\n(static|inline|extern) [^=;(]*\\(")
    message(FATAL_ERROR "${header} has a function without RBAMG_KERNEL:${CMAKE_MATCH_0}")
  endif()
  string(REGEX MATCHALL "\nRBAMG_KERNEL[^(]*" heads "${text}")
  list(TRANSFORM heads REPLACE ".*[ *\n]" "")
  list(APPEND names ${heads})
endforeach()
list(LENGTH names count)
if(count EQUAL 0)
  message(FATAL_ERROR "There are no kernels in ${SOURCE_DIR}/kernels")
endif()

# Taking a function's address on the device makes nvcc generate its code.
function(compile file preamble functions)
  list(TRANSFORM functions REPLACE ".+" "  *next++ = reinterpret_cast<void *>(&\\0)")
  list(JOIN functions ";\n" body)
  file(WRITE ${file}.cu "${preamble}__global__ void all(void **next) {\n${body};\n}\n")
  execute_process(RESULT_VARIABLE failed OUTPUT_VARIABLE log ERROR_VARIABLE log
    COMMAND "${NVCC}" -std=c++17 -Werror all-warnings "-I${SOURCE_DIR}" -cubin ${file}.cu)
  set(failed "${failed}" PARENT_SCOPE)
  set(log "${log}" PARENT_SCOPE)
endfunction()

compile(kernels "${includes}" "${names}")
if(failed)
  message(FATAL_ERROR "${log}")
endif()

compile(control "#include \"kernels/row.h\"
int on_host();
RBAMG_KERNEL int faulty() { return on_host(); }
" faulty)
if(NOT failed OR NOT log MATCHES "on_host")
  message(FATAL_ERROR "nvcc did not refuse a kernel that calls a host function\n${log}")
endif()
message("${count} kernels compile as device code")
