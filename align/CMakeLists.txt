add_library(tunnelseed_alignment OBJECT
  align_abi.cpp
  alignment.cpp
  base_aligner.cpp
  batch_aligner.cpp
  firm_anchors.cpp
  gap_anchors.cpp
  gap_filler.cpp
  insert_sizes.cpp
  joining.cpp
  long_reads.cpp
  mate_rescue.cpp
  outcome.cpp
  pairing.cpp
  query_batch.cpp
  record_store.cpp
  settings.cpp
  splitting.cpp)
target_include_directories(tunnelseed_alignment PRIVATE ${PROJECT_SOURCE_DIR}/plugin/include)
