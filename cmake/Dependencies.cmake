# Finds the libraries, and refuses by name one that is too old.

# Eigen, CLI11 and fmt take a version in find_package() as a ceiling too, so it is compared here.
macro(find_at_least package version)
  find_package(${package} REQUIRED ${ARGN})
  if(${package}_VERSION VERSION_LESS ${version})
    message(FATAL_ERROR "qnmasym needs ${package} ${version} or later, and found ${${package}_VERSION}.")
  endif()
endmacro()

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12)
  message(FATAL_ERROR "qnmasym needs GCC 12 or later, and found ${CMAKE_CXX_COMPILER_VERSION}.")
endif()
# numeric/fixed.cpp refuses these too, but clang hides some from it, and at link time they flush small numbers to zero.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
if("${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}} ${CMAKE_EXE_LINKER_FLAGS}" MATCHES
    "-Ofast|-ffast-math|-funsafe-math-optimizations|-fassociative-math|-freciprocal-math|-ffinite-math-only")
  message(FATAL_ERROR "qnmasym would give wrong digits under ${CMAKE_MATCH_0}: its arithmetic needs every rounding as written.")
endif()
find_at_least(FLINT 2.9)
if(ARB_VERSION AND ARB_VERSION VERSION_LESS 2.23)
  message(FATAL_ERROR "qnmasym needs Arb 2.23 or later beside FLINT 2, and found ${ARB_VERSION}.")
endif()
find_at_least(CLI11 2.1)
find_at_least(Eigen3 3.4 NO_MODULE)
find_at_least(fmt 9)
find_at_least(nlohmann_json 3.11)
find_package(ICU 60 REQUIRED COMPONENTS i18n uc)
find_package(BISON 3.6 REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(GINAC REQUIRED IMPORTED_TARGET ginac>=1.8)

# Loading these two as shared libraries takes a tenth of a short run.
set(ginac PkgConfig::GINAC)
find_library(GINAC_ARCHIVE libginac.a HINTS ${GINAC_LIBRARY_DIRS})
find_library(CLN_ARCHIVE libcln.a HINTS ${GINAC_LIBRARY_DIRS})
if(QNMASYM_STATIC_GINAC AND GINAC_ARCHIVE AND CLN_ARCHIVE AND NOT QNMASYM_SANITIZE AND NOT QNMASYM_FUZZ)
  add_library(static_ginac INTERFACE)
  target_include_directories(static_ginac SYSTEM INTERFACE ${GINAC_INCLUDE_DIRS})
  target_link_libraries(static_ginac INTERFACE ${GINAC_ARCHIVE} ${CLN_ARCHIVE} gmp ${CMAKE_DL_LIBS})
  set(ginac static_ginac)
endif()
