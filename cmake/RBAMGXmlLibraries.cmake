# Finds Expat and iconv, and offers them as one imported target, RBAMG::xml_libraries.
if(TARGET RBAMG::xml_libraries)
  return()
endif()

find_package(EXPAT REQUIRED)
add_library(RBAMG::xml_libraries INTERFACE IMPORTED GLOBAL)
target_link_libraries(RBAMG::xml_libraries INTERFACE ${EXPAT_LIBRARIES})
target_include_directories(RBAMG::xml_libraries INTERFACE ${EXPAT_INCLUDE_DIRS})

# Where GNU libiconv shares a prefix with Expat or Trilinos, as in conda, its header hides the C
# library's and renames the functions. FindIconv does not look there.
foreach(folder IN LISTS EXPAT_INCLUDE_DIRS Trilinos_INCLUDE_DIRS)
  if(EXISTS "${folder}/iconv.h")
    file(STRINGS "${folder}/iconv.h" is_gnu REGEX "define +iconv_open +libiconv_open")
    if(is_gnu)
      find_library(RBAMG_ICONV_LIBRARY iconv HINTS "${folder}/../lib" "${folder}/../lib64" REQUIRED)
      target_include_directories(RBAMG::xml_libraries INTERFACE "${folder}")
      target_link_libraries(RBAMG::xml_libraries INTERFACE "${RBAMG_ICONV_LIBRARY}")
      return()
    endif()
  endif()
endforeach()

find_package(Iconv REQUIRED)
target_link_libraries(RBAMG::xml_libraries INTERFACE ${Iconv_LIBRARIES})
target_include_directories(RBAMG::xml_libraries INTERFACE ${Iconv_INCLUDE_DIRS})
