# Clang 19 warns of a call inside libstdc++ 12's own std::stable_sort. GCC still reports any deprecated call of ours.
add_compile_options($<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)

add_library(tunnelseed_search_core OBJECT
  chain/candidate_finder.cpp
  chain/chain_report.cpp
  chain/chain_scorer.cpp
  chain/chainer.cpp
  chain/hit_finder.cpp
  chain/linker.cpp
  chain/mapping_quality.cpp
  chain/ranking.cpp
  chain/rival_pieces.cpp
  chain/tracer.cpp
  index/catalog.cpp
  index/index_file.cpp
  index/kmer_filter.cpp
  index/run_table.cpp
  index/step_batch.cpp
  index/text_rows.cpp
  index/text_walker.cpp
  migration/format_1.cpp
  migration/format_2.cpp
  migration/sure_segments.cpp
  places/genome_lister.cpp
  places/locus_finder.cpp
  places/plain_reseed.cpp
  places/reseeder.cpp
  places/sole_locus.cpp
  places/toeholds.cpp
  query/open_index.cpp
  query/workspace.cpp
  search/backward_search.cpp
  search/batch_search.cpp
  search/kmer_counter.cpp
  search/read_batch.cpp
  search/step_queue.cpp
  support/files.cpp
  support/pack_kernels.cpp
  support/packed_vector.cpp
  support/workers.cpp
  writing/anchor_writer.cpp
  writing/kmer_table_writer.cpp
  writing/parameter_choice.cpp
  writing/run_table_writer.cpp
  writing/sample_writer.cpp
  writing/text_row_writer.cpp
  writing/tunnel_writer.cpp)

if(NOT TUNNELSEED_BUILDER)
  return()
endif()

# Only this part uses sdsl-lite.
add_library(tunnelseed_indexing OBJECT
  indexing/build_options.cpp
  indexing/builder.cpp
  indexing/catalog_builder.cpp
  indexing/census.cpp
  indexing/context_builders.cpp
  indexing/entrance_depths.cpp
  indexing/forward_text.cpp
  indexing/map_builder.cpp
  indexing/mark_finder.cpp
  indexing/memory_budget.cpp
  indexing/naming.cpp
  indexing/parsing/occurrences.cpp
  indexing/parsing/parse_sorter.cpp
  indexing/parsing/parsing_bwt.cpp
  indexing/parsing/phrases.cpp
  indexing/parsing/suffix_order.cpp
  indexing/plain_bwt.cpp
  indexing/position_sorter.cpp
  indexing/run_store.cpp
  indexing/sample_builder.cpp
  indexing/stages.cpp
  indexing/tunnel_builder.cpp
  mapping/anchor_chain.cpp
  mapping/anchor_finder.cpp
  mapping/gap_aligner.cpp
  mapping/haplotype_aligner.cpp
  mapping/net.cpp
  mapping/sampled_suffixes.cpp
  mapping/sequence_pair.cpp)
