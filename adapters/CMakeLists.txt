# The commands link the static library, so they run under any prefix with no search path set.
add_library(tunnelseed_io STATIC
  alignments/alignment_reader.cpp
  alignments/alignment_writer.cpp
  alignments/cram_reference.cpp
  common/output_file.cpp
  common/pipeline.cpp
  common/place_text.cpp
  common/process.cpp
  reads/alignment_source.cpp
  reads/read_source.cpp
  sequences/letter_kernels.cpp
  sequences/record_splitter.cpp
  streams/gzip_source.cpp
  streams/input_file.cpp
  streams/text_source.cpp)
# Loading the shared sdsl-lite fills tables that tunnelseed never uses, which would slow every start. The archive,
# named first, leaves it unneeded.
target_link_libraries(tunnelseed_io PUBLIC $<TARGET_FILE:tunnelseed_static>
  $<$<BOOL:${SDSL_STATIC_LIBRARY}>:${SDSL_STATIC_LIBRARY}>
  tunnelseed::static ${HTS_LIBRARY} ${ZLIB_LIBRARY} Threads::Threads)
target_link_options(tunnelseed_io PUBLIC LINKER:--as-needed)
if(ISAL_LIBRARY AND ISAL_INCLUDE_DIR)
  target_compile_definitions(tunnelseed_io PRIVATE TSEED_HAVE_ISAL)
  target_include_directories(tunnelseed_io SYSTEM PRIVATE ${ISAL_INCLUDE_DIR})
  target_link_libraries(tunnelseed_io PRIVATE ${ISAL_LIBRARY})
else()
  message(STATUS "ISA-L (libisal-dev) was not found, so gzip is read by zlib, more slowly")
endif()

add_executable(tunnelseed_command
  cli/annotate_command.cpp
  cli/chain_printer.cpp
  cli/index_command.cpp
  cli/info_command.cpp
  cli/main.cpp
  cli/progress.cpp
  cli/search_command.cpp
  cli/search_session.cpp
  cli/seed_printer.cpp
  cli/seed_tags.cpp)
target_link_libraries(tunnelseed_command PRIVATE tunnelseed_io)
set_target_properties(tunnelseed_command PROPERTIES OUTPUT_NAME tunnelseed)

if(TUNNELSEED_BWA AND BWA_LIBRARY AND BWA_INCLUDE_DIR)
  add_executable(tunnelseed-bwa
    bwa/main.cpp
    bwa/read_batch.cpp
    bwa/redirect.cpp
    bwa/reference.cpp
    bwa/sam_lines.cpp
    bwa/seed_table.cpp)
  target_include_directories(tunnelseed-bwa SYSTEM PRIVATE ${BWA_INCLUDE_DIR})
  target_link_libraries(tunnelseed-bwa PRIVATE ${BWA_LIBRARY} tunnelseed_io)
  # libbwa and htslib both define some of klib's functions. Neither may see the other's.
  target_link_options(tunnelseed-bwa PRIVATE
    LINKER:--wrap=bwt_smem1,--wrap=bwt_seed_strategy1,--wrap=bwt_sa,--exclude-libs=ALL)
elseif(TUNNELSEED_BWA)
  message(STATUS "libbwa (libbwa-dev) was not found, so tunnelseed-bwa is not built")
endif()
