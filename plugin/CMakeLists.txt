include_directories(include)
add_compile_definitions(TSEED_VERSION_TEXT="${PROJECT_VERSION}")
add_library(tunnelseed_boundary OBJECT src/boundary.cpp)
add_library(tunnelseed_search_abi OBJECT src/chain_abi.cpp src/index_abi.cpp src/library_abi.cpp src/search_abi.cpp)
set(core tunnelseed_search_core tunnelseed_boundary)

# Makes lib<file_name>, shared and static, as the targets tunnelseed::<shared_name> and tunnelseed::<static_name>.
function(tunnelseed_add_libraries file_name shared_name static_name)
  cmake_parse_arguments(PARSE_ARGV 3 arg "" "" "OBJECTS;LIBRARIES")
  list(TRANSFORM arg_OBJECTS REPLACE "(.+)" "$<TARGET_OBJECTS:\\1>")
  foreach(kind shared static)
    string(TOUPPER ${kind} type)
    set(target ${file_name}_${kind})
    add_library(${target} ${type} ${arg_OBJECTS})
    add_library(tunnelseed::${${kind}_name} ALIAS ${target})
    target_include_directories(${target} PUBLIC
      $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
      $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    target_link_libraries(${target} PRIVATE ${arg_LIBRARIES} Threads::Threads)
    set_target_properties(${target} PROPERTIES OUTPUT_NAME ${file_name} EXPORT_NAME ${${kind}_name})
  endforeach()
  set_target_properties(${file_name}_shared PROPERTIES
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}
    LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  target_link_options(${file_name}_shared PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  # A host written in C is linked by the C compiler, which does not add these.
  target_link_libraries(${file_name}_static INTERFACE $<$<LINK_LANGUAGE:C>:stdc++> $<$<LINK_LANGUAGE:C>:m>)
endfunction()

tunnelseed_add_libraries(tunnelseed-search search search_static OBJECTS ${core} tunnelseed_search_abi)

if(TUNNELSEED_BUILDER)
  add_library(tunnelseed_build_abi OBJECT src/build_abi.cpp)
  tunnelseed_add_libraries(tunnelseed tunnelseed static
    OBJECTS ${core} tunnelseed_search_abi tunnelseed_indexing tunnelseed_build_abi
    LIBRARIES ${SDSL_LIBRARY})
endif()

if(TUNNELSEED_ALIGN)
  add_library(tunnelseed_align_abi OBJECT src/align_abi.cpp src/align_options.cpp)
  add_library(tunnelseed_impute_abi OBJECT src/impute_abi.cpp)
  # The search library shows nothing of the core, so these have the core too.
  tunnelseed_add_libraries(tunnelseed-align align align_static OBJECTS ${core} tunnelseed_align_abi)
  tunnelseed_add_libraries(tunnelseed-impute impute impute_static
    OBJECTS ${core} tunnelseed_imputing tunnelseed_impute_abi)
  foreach(library tunnelseed-align tunnelseed-impute)
    target_link_libraries(${library}_shared PUBLIC tunnelseed-search_shared)
    target_link_libraries(${library}_static PUBLIC tunnelseed-search_static)
    # It finds the search library beside it, under any prefix.
    set_target_properties(${library}_shared PROPERTIES INSTALL_RPATH $ORIGIN)
  endforeach()
endif()
