# An outside project. It fetches RBAMG if GIT_URL is given, and finds an installed one otherwise.
cmake_minimum_required(VERSION 3.21)
project(Consumer LANGUAGES C)

if(GIT_URL OR PROGRAM MATCHES "cpp$")
  enable_language(CXX)
endif()

if(GIT_URL)
  include(FetchContent)
  FetchContent_Declare(RBAMG GIT_REPOSITORY "${GIT_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(RBAMG)
else()
  find_package(RBAMG 0.1 REQUIRED)
endif()

add_executable(consumer "${PROGRAM}")
target_link_libraries(consumer PRIVATE RBAMG::rbamg)
