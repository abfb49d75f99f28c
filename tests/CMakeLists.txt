add_library(test_support STATIC unit/brute_force.cpp unit/built_index.cpp unit/random_pangenome.cpp)
target_link_libraries(test_support PUBLIC tunnelseed::static)
target_compile_definitions(test_support PUBLIC TSEED_EXAMPLE_DATA="${PROJECT_SOURCE_DIR}/testdata/"
  TSEED_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/unit/format-1/")
# As in the adapters.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)

if(TUNNELSEED_FUZZERS)
  # Only what the fuzzers explore tells them of its coverage, which slows both the build and the other tests.
  target_compile_options(tunnelseed_io PRIVATE -fsanitize=fuzzer-no-link)
  target_compile_options(tunnelseed_search_core PRIVATE -fsanitize-coverage=inline-8bit-counters,pc-table)
  foreach(name splitter graph loader)
    list(APPEND fuzzers ${name}_fuzzer)
    add_executable(${name}_fuzzer fuzz/${name}_fuzzer.cpp)
    target_link_libraries(${name}_fuzzer PRIVATE tunnelseed_io test_support)
    target_compile_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer-no-link)
    target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  endforeach()
  # The first directory receives what the fuzzer finds, so the samples stay as they are.
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/corpus ${CMAKE_CURRENT_BINARY_DIR}/graphs
    ${CMAKE_CURRENT_BINARY_DIR}/gbz)
  add_test(NAME fuzz.splitter COMMAND splitter_fuzzer -seed=1 -runs=30000 -max_len=400 -close_fd_mask=2
    corpus ${CMAKE_CURRENT_SOURCE_DIR}/fuzz/samples)
  add_test(NAME fuzz.graph COMMAND graph_fuzzer -seed=1 -runs=5000 -max_len=400
    graphs ${CMAKE_CURRENT_SOURCE_DIR}/fuzz/graphs)
  add_test(NAME fuzz.gbz COMMAND graph_fuzzer -seed=1 -runs=3000 gbz ${CMAKE_CURRENT_SOURCE_DIR}/fuzz/gbz)
  add_test(NAME fuzz.loader COMMAND loader_fuzzer -seed=1 -runs=10000 -max_len=64)
endif()

if(NOT TUNNELSEED_TESTS)
  return()
endif()

find_package(GTest REQUIRED)
add_executable(unit_tests
  unit/build_test.cpp unit/chain_test.cpp unit/crew_test.cpp unit/impute_test.cpp unit/input_test.cpp unit/kernel_test.cpp
  unit/map_test.cpp unit/mapq_test.cpp unit/mate_test.cpp unit/notes_test.cpp unit/pairwise_test.cpp
  unit/places_test.cpp unit/record_test.cpp unit/repeat_test.cpp unit/scale_test.cpp unit/search_test.cpp
  unit/upkeep_test.cpp unit/waiting_test.cpp unit/workers_test.cpp)
target_link_libraries(unit_tests PRIVATE tunnelseed_aligner test_support tunnelseed::static tunnelseed::align_static
  tunnelseed::impute_static GTest::gtest_main)
# Most of the time to compile a test would go on GoogleTest's headers. Two halves keep two processors busy.
set_target_properties(unit_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 10)
include(GoogleTest)
gtest_discover_tests(unit_tests TEST_PREFIX unit. NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST)

foreach(name abi_test align_abi_test)
  add_executable(${name} abi/${name}.c)
  set_target_properties(${name} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
  if(TUNNELSEED_SANITIZE)
    # The libraries need the C++ part of the sanitizers' runtime.
    set_target_properties(${name} PROPERTIES LINKER_LANGUAGE CXX)
  endif()
endforeach()
target_link_libraries(abi_test PRIVATE tunnelseed::tunnelseed)
target_link_libraries(align_abi_test PRIVATE tunnelseed::align)
add_test(NAME abi.c COMMAND abi_test abi_test.tsi)
add_test(NAME abi.align COMMAND align_abi_test ${PROJECT_SOURCE_DIR}/testdata/format-2/pan.tsi)

foreach(example align_loop chain_loop impute_loop minimap2_loop seed_loop)
  add_executable(${example} ../plugin/examples/${example}.c)
  target_link_libraries(${example} PRIVATE tunnelseed::search Threads::Threads)
endforeach()
tunnelseed_require(MINIMAP2 mmpriv.h libminimap2-dev libminimap2.a)
target_link_libraries(minimap2_loop PRIVATE ${MINIMAP2_LIBRARY} ${ZLIB_LIBRARY} m)
target_link_libraries(align_loop PRIVATE tunnelseed::align)
target_link_libraries(impute_loop PRIVATE tunnelseed::impute)

add_executable(allocation_test unit/allocation_test.cpp)
target_link_libraries(allocation_test PRIVATE test_support GTest::gtest_main)

# The sanitizers replace the allocator, and their runtime would have to be loaded into Python and the examples.
if(TUNNELSEED_SANITIZE)
  add_custom_target(sanitized_tests DEPENDS unit_tests abi_test align_abi_test ${fuzzers})
  return()
endif()

add_test(NAME unit.Workspace COMMAND allocation_test)

find_package(Python3 3.10 REQUIRED)
file(GLOB command_tests CONFIGURE_DEPENDS commands/test_*.py)
foreach(path ${command_tests})
  get_filename_component(name ${path} NAME_WE)
  string(REPLACE "test_" "commands." label ${name})
  add_test(NAME ${label} COMMAND Python3::Interpreter -B -m unittest ${name}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/commands)
  set_tests_properties(${label} PROPERTIES ENVIRONMENT TUNNELSEED_BUILD=${PROJECT_BINARY_DIR})
endforeach()
