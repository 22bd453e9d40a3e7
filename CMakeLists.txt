cmake_minimum_required(VERSION 3.20)
project(qnmasym VERSION 1.0.0 LANGUAGES CXX
  DESCRIPTION "Asymptotic solutions and quasinormal modes of linear differential systems")

option(QNMASYM_TESTS "Build the tests" OFF)
option(QNMASYM_STATIC_GINAC "Link GiNaC and CLN statically where their archives exist" ON)
option(QNMASYM_WERROR "Treat compiler warnings as errors" OFF)
option(QNMASYM_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(QNMASYM_FUZZ "Build the libFuzzer target; needs clang" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)

find_package(BISON 3.6 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(FLINT REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(GINAC REQUIRED IMPORTED_TARGET ginac)
find_library(QD_LIBRARY qd REQUIRED)
set(ginac PkgConfig::GINAC)
# Loading these two as shared libraries takes a tenth of a short run.
find_library(GINAC_ARCHIVE libginac.a HINTS ${GINAC_LIBRARY_DIRS})
find_library(CLN_ARCHIVE libcln.a HINTS ${GINAC_LIBRARY_DIRS})
if(QNMASYM_STATIC_GINAC AND GINAC_ARCHIVE AND CLN_ARCHIVE AND NOT QNMASYM_SANITIZE AND NOT QNMASYM_FUZZ)
  add_library(static_ginac INTERFACE)
  target_include_directories(static_ginac SYSTEM INTERFACE ${GINAC_INCLUDE_DIRS})
  target_link_libraries(static_ginac INTERFACE ${GINAC_ARCHIVE} ${CLN_ARCHIVE} gmp ${CMAKE_DL_LIBS})
  set(ginac static_ginac)
endif()

# Double-double arithmetic needs every product rounded as written.
add_compile_options(-Wall -Wextra -ffp-contract=off $<$<BOOL:${QNMASYM_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)  # a false alarm on "text" + std::string
endif()
if(QNMASYM_SANITIZE OR QNMASYM_FUZZ)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
    $<$<BOOL:${QNMASYM_FUZZ}>:-fsanitize=fuzzer-no-link>)
  add_link_options(-fsanitize=address,undefined)
endif()

set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated}/language/syntax)
bison_target(parser grammar/system.y ${generated}/language/syntax/parser.cpp
  DEFINES_FILE ${generated}/language/syntax/parser.h COMPILE_FLAGS "-Wall -Werror")

# One library to a folder of src/. Each may use only the one before it.
function(add_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(${name} STATIC ${sources})
  target_link_libraries(${name} PUBLIC ${ARGN})
endfunction()

add_layer(support fmt::fmt Threads::Threads)
target_include_directories(support PUBLIC src)
if(QNMASYM_SANITIZE OR QNMASYM_FUZZ)
  target_sources(support INTERFACE tests/leak_suppressions.cpp)
endif()
add_layer(numeric support FLINT::FLINT)
add_layer(algebra numeric)
add_layer(table numeric)
add_layer(system algebra)
add_layer(language system table ${ginac})
target_sources(language PRIVATE ${BISON_parser_OUTPUTS})
target_include_directories(language SYSTEM PRIVATE ${generated})
add_layer(formal language)
add_layer(modes formal Eigen3::Eigen ${QD_LIBRARY})
add_layer(report modes nlohmann_json::nlohmann_json)
add_layer(cli report CLI11::CLI11)

include(Catalogue)
configure_file(src/cli/versions.h.in ${generated}/cli/versions.h @ONLY)
target_include_directories(cli PRIVATE ${generated})
# Optimising CLI11 fully takes most of a minute, and gains nothing.
set_source_files_properties(src/cli/arguments.cpp PROPERTIES COMPILE_OPTIONS -O1)
add_executable(qnmasym src/cli/main.cpp)
target_link_libraries(qnmasym PRIVATE cli)
include(Packaging)

# A baseline of scripts/benchmark.
add_executable(leaver EXCLUDE_FROM_ALL scripts/baselines/leaver.cpp)
target_link_libraries(leaver PRIVATE algebra)

if(QNMASYM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(QNMASYM_FUZZ)
  add_executable(load_fuzzer tests/fuzz/load_fuzzer.cpp)
  target_link_libraries(load_fuzzer PRIVATE language -fsanitize=fuzzer)
endif()
