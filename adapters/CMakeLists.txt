# GCC 12 sees an impossible overlap wherever a literal is joined to a temporary string (its bug 105329).
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)

# GCC lets inlining grow a source by only so much, which one that is made of dozens soon uses up.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=inline-unit-growth=200>)

# The commands link a static library, so they run under any prefix with no search path set.
add_library(tunnelseed_io STATIC
  alignments/alignment_format.cpp
  alignments/alignment_reader.cpp
  alignments/alignment_writer.cpp
  alignments/bam_blocks.cpp
  alignments/comment_tags.cpp
  alignments/cram_guard.cpp
  alignments/cram_reference.cpp
  collections/allele_reader.cpp
  collections/disk_table.cpp
  collections/edit_log.cpp
  collections/form.cpp
  collections/gbwt.cpp
  collections/gbz_graph.cpp
  collections/gfa_graph.cpp
  collections/gfa_parser.cpp
  collections/haplotype_speller.cpp
  collections/pangenome_reader.cpp
  collections/path_speller.cpp
  collections/simple_sds.cpp
  collections/variant_file.cpp
  collections/walk_rules.cpp
  common/byte_buffer.cpp
  common/index_watch.cpp
  common/output_file.cpp
  common/pipeline.cpp
  common/place_text.cpp
  common/process.cpp
  common/progress.cpp
  common/serial_times.cpp
  common/text_output.cpp
  reads/alignment_source.cpp
  reads/read_file.cpp
  reads/record_file.cpp
  sequences/letter_kernels.cpp
  sequences/plain_records.cpp
  sequences/record_splitter.cpp
  sequences/text_cutter.cpp
  streams/compression.cpp
  streams/gzip_source.cpp
  streams/input_file.cpp
  streams/line_reader.cpp
  streams/pipe_pair.cpp
  streams/tar_reader.cpp
  streams/text_source.cpp
  streams/unpacking_source.cpp
  streams/unread_formats.cpp)
target_include_directories(tunnelseed_io PUBLIC ${PROJECT_SOURCE_DIR}/plugin/include)
target_link_libraries(tunnelseed_io PUBLIC ${HTS_LIBRARY} ${ARCHIVE_LIBRARY} ${ISAL_LIBRARY} ${ZLIB_LIBRARY}
  Threads::Threads)
target_link_options(tunnelseed_io PUBLIC LINKER:--as-needed)

add_library(tunnelseed_aligner STATIC
  aligner/align_command.cpp
  aligner/alt_names.cpp
  aligner/argument_scanner.cpp
  aligner/difference_tag.cpp
  aligner/molecule_reader.cpp
  aligner/help.cpp
  aligner/kept_tags.cpp
  aligner/minimap2_letters.cpp
  aligner/numeric_options.cpp
  aligner/options.cpp
  aligner/paf_records.cpp
  aligner/read_maker.cpp
  aligner/read_stream.cpp
  aligner/record_output.cpp
  aligner/record_sinks.cpp
  aligner/sam_header.cpp
  aligner/sam_records.cpp
  aligner/tally.cpp
  aligner/waiting_mates.cpp)
target_link_libraries(tunnelseed_aligner PUBLIC tunnelseed_io)

# CLI11 is slow to compile and gains nothing from being fast, so its users are compiled as one, unoptimized.
add_library(tunnelseed_command_line OBJECT cli/impute_options.cpp cli/index_options.cpp cli/main.cpp cli/search_options.cpp)
target_include_directories(tunnelseed_command_line PRIVATE ${PROJECT_SOURCE_DIR}/plugin/include)
target_compile_options(tunnelseed_command_line PRIVATE -O0)
set_target_properties(tunnelseed_command_line PROPERTIES UNITY_BUILD ON)

add_executable(tunnelseed_command
  cli/annotate_command.cpp
  cli/chain_printer.cpp
  cli/extract_command.cpp
  cli/impute_command.cpp
  cli/index_command.cpp
  cli/info_command.cpp
  cli/mosaic_outputs.cpp
  cli/search_command.cpp
  cli/search_session.cpp
  cli/seed_printer.cpp
  cli/seed_tags.cpp
  cli/vcf_output.cpp)
# Loading the shared sdsl-lite fills tables that tunnelseed never uses, which would slow every start. The archive,
# named first, leaves it unneeded.
target_link_libraries(tunnelseed_command PRIVATE tunnelseed_command_line tunnelseed_aligner tunnelseed_io
  $<TARGET_FILE:tunnelseed-align_static> $<TARGET_FILE:tunnelseed-impute_static> $<TARGET_FILE:tunnelseed_static>
  $<$<BOOL:${SDSL_STATIC_LIBRARY}>:${SDSL_STATIC_LIBRARY}> tunnelseed::static tunnelseed::align_static
  tunnelseed::impute_static)
set_target_properties(tunnelseed_command PROPERTIES OUTPUT_NAME tunnelseed)

add_executable(tunnelseed-bwa aligner/bwa_main.cpp)
target_link_libraries(tunnelseed-bwa PRIVATE tunnelseed_aligner tunnelseed::align_static)

# Every read passes through these.
if(TUNNELSEED_HOT_APART)
  set_source_files_properties(aligner/sam_records.cpp sequences/plain_records.cpp
    PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()
