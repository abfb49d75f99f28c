#include "align/batch_aligner.hpp"

using tseed::align::preset_named;
using namespace tseed::boundary;

struct tseed_aligner : tseed::align::BatchAligner {
  using BatchAligner::BatchAligner;
};

struct tseed_learner : tseed::align::InsertLearner {};

namespace {

tseed_aligner& checked(tseed_aligner* aligner) {
  require(aligner != nullptr, "the aligner is NULL");
  return *aligner;
}

void begin(tseed_aligner* aligner, const tseed_query* queries, size_t query_count) {
  require(queries != nullptr || query_count == 0, "the queries are NULL");
  checked(aligner).begin({queries, query_count});
}

}  // namespace

void tseed_align_options_init(tseed_align_options* options, size_t size) {
  init_options(options, size, preset_named("sr"));
}

tseed_status tseed_align_options_preset(tseed_align_options* options, size_t size, const char* preset) {
  return guarded([&] {
    require(options != nullptr && preset != nullptr, "the options or the preset's name is NULL");
    init_options(options, size, preset_named(preset));
  });
}

tseed_status tseed_aligner_create(const tseed_index* index, const tseed_align_options* options,
                                  tseed_aligner** aligner) {
  return guarded([&] {
    clear_result(aligner);
    *aligner = new tseed_aligner(index, read_options(options, preset_named("sr")));
  });
}

void tseed_aligner_destroy(tseed_aligner* aligner) { delete aligner; }

tseed_status tseed_align_batch(tseed_aligner* aligner, const tseed_query* queries, size_t query_count,
                               const tseed_records** records) {
  return guarded([&] {
    clear_result(records);
    begin(aligner, queries, query_count);
    *records = &aligner->finish();
  });
}

tseed_status tseed_aligner_set_insert_size(tseed_aligner* aligner, uint32_t orientation,
                                           const tseed_insert_size* insert_size) {
  return guarded([&] {
    require(insert_size != nullptr, "the insert size is NULL");
    checked(aligner).set_insert_size(orientation, *insert_size);
  });
}

tseed_status tseed_learner_create(tseed_learner** learner) {
  return guarded([&] {
    clear_result(learner);
    *learner = new tseed_learner;
  });
}

void tseed_learner_destroy(tseed_learner* learner) { delete learner; }

tseed_status tseed_align_begin(tseed_aligner* aligner, const tseed_query* queries, size_t query_count) {
  return guarded([&] { begin(aligner, queries, query_count); });
}

tseed_status tseed_align_learn(tseed_aligner* aligner, tseed_learner* learner) {
  return guarded([&] {
    require(learner != nullptr, "the learner is NULL");
    checked(aligner).learn(*learner);
  });
}

tseed_status tseed_align_finish(tseed_aligner* aligner, const tseed_records** records) {
  return guarded([&] {
    clear_result(records);
    *records = &checked(aligner).finish();
  });
}
