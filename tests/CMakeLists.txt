add_library(test_support STATIC unit/brute_force.cpp unit/built_index.cpp unit/random_pangenome.cpp)
target_link_libraries(test_support PUBLIC tunnelseed::static)

if(TUNNELSEED_FUZZERS)
  foreach(name splitter loader)
    add_executable(${name}_fuzzer fuzz/${name}_fuzzer.cpp)
    target_link_libraries(${name}_fuzzer PRIVATE test_support tunnelseed_io)
    target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  endforeach()
  # The first directory receives what the fuzzer finds, so the samples stay as they are.
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/corpus)
  add_test(NAME fuzz.splitter COMMAND splitter_fuzzer -seed=1 -runs=30000 -max_len=400
    corpus ${CMAKE_CURRENT_SOURCE_DIR}/fuzz/samples)
  add_test(NAME fuzz.loader COMMAND loader_fuzzer -seed=1 -runs=10000 -max_len=64)
endif()

if(NOT TUNNELSEED_TESTS)
  return()
endif()

find_package(GTest REQUIRED)
add_executable(unit_tests unit/build_test.cpp unit/input_test.cpp unit/places_test.cpp unit/search_test.cpp)
target_link_libraries(unit_tests PRIVATE test_support tunnelseed_io GTest::gtest_main)
foreach(suite Build Gzip IndexFile Kernels Places Reseeding Search Splitter)
  add_test(NAME unit.${suite} COMMAND unit_tests --gtest_filter=${suite}.*)
endforeach()

add_executable(abi_test abi/abi_test.c)
set_target_properties(abi_test PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
target_link_libraries(abi_test PRIVATE tunnelseed::tunnelseed)
if(TUNNELSEED_SANITIZE)
  # The library needs the C++ part of the sanitizers' runtime.
  set_target_properties(abi_test PROPERTIES LINKER_LANGUAGE CXX)
endif()
add_test(NAME abi.c COMMAND abi_test abi_test.tsi)

add_executable(seed_loop ../plugin/examples/seed_loop.c)
target_link_libraries(seed_loop PRIVATE tunnelseed::tunnelseed Threads::Threads)

add_executable(allocation_test unit/allocation_test.cpp)
target_link_libraries(allocation_test PRIVATE test_support GTest::gtest_main)

# The sanitizers replace the allocator, and their runtime would have to be loaded into Python and the examples.
if(TUNNELSEED_SANITIZE)
  return()
endif()

add_test(NAME unit.Workspace COMMAND allocation_test)

find_package(Python3 3.9 REQUIRED)
file(GLOB command_tests CONFIGURE_DEPENDS commands/test_*.py)
foreach(path ${command_tests})
  get_filename_component(name ${path} NAME_WE)
  string(REPLACE "test_" "commands." label ${name})
  add_test(NAME ${label} COMMAND Python3::Interpreter -B -m unittest ${name}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/commands)
  set_tests_properties(${label} PROPERTIES ENVIRONMENT TUNNELSEED_BUILD=${PROJECT_BINARY_DIR})
endforeach()
