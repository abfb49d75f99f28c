# Clang 19 warns of a call inside libstdc++ 12's own std::stable_sort. GCC still reports any deprecated call of ours.
add_compile_options($<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)
# Only some processors fuse a product with a sum, and their other rounding could break a tie between two places.
add_compile_options(-ffp-contract=off)
# GCC would clear each new candidate and record by `rep stos`, which is slow to start.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  add_compile_options(-mmemset-strategy=vector_loop:256:noalign,libcall:-1:noalign)
endif()

add_library(tunnelseed_search_core OBJECT
  aligner/aligner.cpp
  aligner/direct_way.cpp
  aligner/general_way.cpp
  aligner/mate_seeker.cpp
  decide/direct_bound.cpp
  decide/insert_sizes.cpp
  decide/learner.cpp
  decide/model.cpp
  decide/pairing.cpp
  decide/ranking.cpp
  emit/chain_view.cpp
  emit/record_view.cpp
  emit/shown.cpp
  extend/appraiser.cpp
  extend/extender.cpp
  extend/joiner.cpp
  extend/reference_window.cpp
  index/catalog.cpp
  index/index_file.cpp
  index/kmer_filter.cpp
  index/minimizer_table.cpp
  index/run_table.cpp
  index/sample_walks.cpp
  index/step_batch.cpp
  index/step_batch_avx2.cpp
  index/step_batch_avx512.cpp
  index/text_rows.cpp
  index/text_walker.cpp
  locate/guesser.cpp
  locate/hit_finder.cpp
  locate/locator.cpp
  migration/format_1.cpp
  migration/format_2.cpp
  migration/sure_segments.cpp
  pairwise/banded_matrix.cpp
  pairwise/costs.cpp
  pairwise/gap_filler.cpp
  pairwise/local_seeder.cpp
  pairwise/path.cpp
  places/genome_lister.cpp
  places/group_lister.cpp
  places/locus_finder.cpp
  places/plain_reseed.cpp
  places/reseeder.cpp
  places/sole_locus.cpp
  places/toeholds.cpp
  places/witness_finder.cpp
  query/aligning.cpp
  query/chaining.cpp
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
  writing/kmer_table_writer.cpp
  writing/minimizer_writer.cpp
  writing/note_writer.cpp
  writing/phrase_writer.cpp
  writing/parameter_choice.cpp
  writing/run_table_writer.cpp
  writing/sample_writer.cpp
  writing/text_row_writer.cpp
  writing/tunnel_writer.cpp)
# A hot loop inlines all that it can see, so its speed would depend on which sources meet.
if(TUNNELSEED_HOT_APART)
  set_target_properties(tunnelseed_search_core PROPERTIES UNITY_BUILD OFF)
endif()

if(TUNNELSEED_ALIGN)
  add_library(tunnelseed_imputing OBJECT
    impute/bin_evidence.cpp
    impute/bin_judge.cpp
    impute/depth_profile.cpp
    impute/imputer.cpp
    impute/marker_counter.cpp
    impute/mosaic_finder.cpp
    impute/mosaic_hmm.cpp
    impute/ploidy_check.cpp
    impute/sample_mosaics.cpp
    impute/sequence_report.cpp
    impute/variant_speller.cpp
    panel/allele_collector.cpp
    panel/marker_chooser.cpp
    panel/open_panel.cpp
    panel/panel_builder.cpp
    panel/panel_file.cpp
    panel/track_finder.cpp
    panel/track_speller.cpp)
endif()

if(NOT TUNNELSEED_BUILDER)
  return()
endif()

# Only this part uses sdsl-lite.
add_library(tunnelseed_indexing OBJECT
  indexing/build_options.cpp
  indexing/builder.cpp
  indexing/input/catalog_builder.cpp
  indexing/input/forward_text.cpp
  indexing/input/map_builder.cpp
  indexing/input/naming.cpp
  indexing/parsing/dictionary.cpp
  indexing/parsing/occurrences.cpp
  indexing/parsing/parse_sorter.cpp
  indexing/parsing/parsing_bwt.cpp
  indexing/parsing/phrases.cpp
  indexing/parsing/suffix_order.cpp
  indexing/planning/census.cpp
  indexing/planning/disk_space.cpp
  indexing/planning/memory_budget.cpp
  indexing/planning/needs.cpp
  indexing/runs/plain_bwt.cpp
  indexing/runs/run_store.cpp
  indexing/runs/run_writer.cpp
  indexing/sections/context_builders.cpp
  indexing/sections/mark_finder.cpp
  indexing/sections/sample_builder.cpp
  indexing/sections/stages.cpp
  indexing/sections/tunnel_builder.cpp
  indexing/tools/distribution.cpp
  haplotype_map/anchor_chain.cpp
  haplotype_map/anchor_finder.cpp
  haplotype_map/gap_aligner.cpp
  haplotype_map/haplotype_aligner.cpp
  haplotype_map/net.cpp
  haplotype_map/relative_finder.cpp
  haplotype_map/sampled_suffixes.cpp
  haplotype_map/segmentation.cpp
  haplotype_map/sequence_pair.cpp)
