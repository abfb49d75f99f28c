add_library(tunnelseed_abi OBJECT src/boundary.cpp src/build_abi.cpp src/chain_abi.cpp src/index_abi.cpp src/search_abi.cpp)
target_include_directories(tunnelseed_abi PRIVATE include)
target_compile_definitions(tunnelseed_abi PRIVATE TSEED_VERSION_TEXT="${PROJECT_VERSION}")

foreach(kind shared static)
  string(TOUPPER ${kind} type)
  add_library(tunnelseed_${kind} ${type} $<TARGET_OBJECTS:tunnelseed_core> $<TARGET_OBJECTS:tunnelseed_abi>)
  target_include_directories(tunnelseed_${kind} PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(tunnelseed_${kind} PRIVATE
    ${SDSL_LIBRARY} ${DIVSUFSORT64_LIBRARY} ${XXHASH_LIBRARY} Threads::Threads)
  set_target_properties(tunnelseed_${kind} PROPERTIES OUTPUT_NAME tunnelseed)
endforeach()

set_target_properties(tunnelseed_shared PROPERTIES
  EXPORT_NAME tunnelseed
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}
  LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_link_options(tunnelseed_shared PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)

set_target_properties(tunnelseed_static PROPERTIES EXPORT_NAME static)
# A host written in C is linked by the C compiler, which does not add these.
target_link_libraries(tunnelseed_static INTERFACE $<$<LINK_LANGUAGE:C>:stdc++> $<$<LINK_LANGUAGE:C>:m>)

add_library(tunnelseed::tunnelseed ALIAS tunnelseed_shared)
add_library(tunnelseed::static ALIAS tunnelseed_static)
