find_package(Python3 3.10 COMPONENTS Interpreter Development.Module)
if(NOT Python3_FOUND)
  message(FATAL_ERROR "The Python package needs Python 3.10 or later and its headers. On Debian, install python3-dev.")
endif()

# The package is laid out in the build directory too, so that the tests can import it.
add_library(tunnelseed_python MODULE native/imputing.cpp native/module.cpp)
target_compile_definitions(tunnelseed_python PRIVATE Py_LIMITED_API=0x030A0000)
target_link_libraries(tunnelseed_python PRIVATE Python3::Module tunnelseed::align_static tunnelseed::impute_static)
target_link_options(tunnelseed_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(tunnelseed_python PROPERTIES
  PREFIX "" OUTPUT_NAME _native SUFFIX .abi3.so LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/tunnelseed)
foreach(name __init__.py _index.py _mosaics.py _results.py)
  configure_file(tunnelseed/${name} tunnelseed/${name} COPYONLY)
endforeach()
