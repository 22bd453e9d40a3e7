find_package(GTest REQUIRED)
include(GoogleTest)

# One test program to a folder of src/, linked to that layer and those below it.
foreach(layer support numeric algebra table background system theory language formal roots ode boundary spectral
    modes proof scattering report continuation response sweep cli)
  file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.cpp)
  if(sources)
    add_executable(${layer}_tests ${sources})
    target_link_libraries(${layer}_tests PRIVATE ${layer} GTest::gtest_main)
    target_include_directories(${layer}_tests PRIVATE .)
    target_compile_definitions(${layer}_tests PRIVATE SYSTEMS_DIR="${PROJECT_SOURCE_DIR}/systems")
    unite(${layer}_tests ${sources})
    optimise_less(-O1 ${layer}_tests)
    gtest_discover_tests(${layer}_tests DISCOVERY_MODE PRE_TEST)
  endif()
endforeach()

target_link_libraries(formal_tests PRIVATE language)  # its systems are read from text

# These run the program itself.
add_dependencies(cli_tests qnmasym)
target_compile_definitions(cli_tests PRIVATE BINARY_DIR="$<TARGET_FILE_DIR:qnmasym>")
