# Debian has ksw2 only inside libminimap2.a, whose allocator cannot go into a shared library. So the two kernels are
# taken out of the archive, with names of our own for them and for the allocator, which pairwise.cpp supplies.
set(kernels ksw_extd2_sse ksw_extz2_sse)
foreach(name ${kernels})
  list(APPEND wanted -u ${name})
  # GNU's objcopy looks for the new name here, and LLVM's for the old.
  list(APPEND renamings --keep-global-symbol ${name} --keep-global-symbol tunnelseed_${name})
endforeach()
foreach(name ${kernels} kmalloc kcalloc krealloc kfree)
  list(APPEND renamings --redefine-sym ${name}=tunnelseed_${name})
endforeach()
add_custom_command(OUTPUT ksw2.o
  COMMAND ${CMAKE_COMMAND} -E copy ${MINIMAP2_LIBRARY} kernels.a
  COMMAND ${CMAKE_AR} d kernels.a kalloc.o
  COMMAND ${CMAKE_C_COMPILER} -r -nostdlib ${wanted} kernels.a -o ksw2.o
  COMMAND ${CMAKE_OBJCOPY} ${renamings} ksw2.o
  DEPENDS ${MINIMAP2_LIBRARY}
  VERBATIM)
add_custom_target(tunnelseed_ksw2 DEPENDS ksw2.o)

add_library(tunnelseed_dp OBJECT narrow_band.cpp pairwise.cpp plain_matrix.cpp)
add_dependencies(tunnelseed_dp tunnelseed_ksw2)
set(TUNNELSEED_KSW2_OBJECT ${CMAKE_CURRENT_BINARY_DIR}/ksw2.o PARENT_SCOPE)
