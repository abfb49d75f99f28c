#include "plugin/src/align_options.hpp"
#include "plugin/src/boundary.hpp"
#include "plugin/src/index_handle.hpp"

using namespace tseed;

struct tseed_aligner {
  tseed_aligner(const tseed_index* given, const AlignOptions& options)
      : index(use(given)), aligning(given->index, options) {}

  IndexUse index;
  Aligning aligning;
  std::vector<Read> reads;
  std::vector<ReadTraits> traits;
  InsertModel inserts;
  tseed_records records{};
};

struct tseed_learner : Learner {};

namespace {

static_assert(sizeof(Record) == sizeof(tseed_record) && sizeof(InsertSize) == sizeof(tseed_insert_size));
TSEED_SAME_FIELD(Record, tseed_record, end);
TSEED_SAME_FIELD(Record, tseed_record, template_length);
TSEED_SAME_FIELD(Record, tseed_record, score);
TSEED_SAME_FIELD(Record, tseed_record, rival_score);
TSEED_SAME_FIELD(Record, tseed_record, edits);
TSEED_SAME_FIELD(Record, tseed_record, cigar);
TSEED_SAME_FIELD(Record, tseed_record, md);
TSEED_SAME_FIELD(Record, tseed_record, cigar_length);
TSEED_SAME_FIELD(Record, tseed_record, sequence);
TSEED_SAME_FIELD(Record, tseed_record, read_start);
TSEED_SAME_FIELD(Record, tseed_record, read_end);
TSEED_SAME_FIELD(Record, tseed_record, part);
TSEED_SAME_FIELD(Record, tseed_record, flags);
TSEED_SAME_FIELD(Record, tseed_record, mapq);
TSEED_SAME_FIELD(InsertSize, tseed_insert_size, deviation);
TSEED_SAME_FIELD(InsertSize, tseed_insert_size, pairs);
TSEED_SAME_FIELD(InsertSize, tseed_insert_size, shortest);
TSEED_SAME_FIELD(InsertSize, tseed_insert_size, longest);
static_assert(int{Layout::kFF} == TSEED_PAIR_FF && int{Layout::kFR} == TSEED_PAIR_FR &&
              int{Layout::kRF} == TSEED_PAIR_RF);

tseed_aligner& checked(tseed_aligner* aligner) {
  require(aligner != nullptr, "the aligner is NULL");
  return *aligner;
}

void begin(tseed_aligner& aligner, const tseed_query* queries, const void* const* qualities, size_t query_count) {
  require(queries != nullptr || query_count == 0, "the queries are NULL");
  require_within_limit(query_count, std::numeric_limits<u32>::max(), "the number of queries");
  aligner.reads.resize(query_count);
  aligner.traits.resize(query_count);
  bool awaits_mate = false;
  for (size_t i = 0; i < query_count; ++i) {
    const tseed_query& query = queries[i];
    require(query.bases != nullptr || query.length == 0, "a query's bases are NULL");
    require_within_limit(query.length, TSEED_MAX_QUERY_LENGTH, "a query's length");
    require_known_flags(query.flags, TSEED_QUERY_FIRST_MATE);
    require(!awaits_mate || query.flags == 0, "a first mate is followed by another");
    awaits_mate = query.flags != 0;
    aligner.reads[i] = {query.bases, query.length};
    aligner.traits[i] = {qualities == nullptr ? nullptr : static_cast<const u8*>(qualities[i]), query.dice,
                         awaits_mate};
  }
  require(!awaits_mate, "the last query is a first mate");
  aligner.aligning.begin(aligner.reads, aligner.traits);
}

const tseed_records* finish(tseed_aligner& aligner) {
  const RecordResults& found = aligner.aligning.finish();
  aligner.inserts = aligner.aligning.inserts();
  const WayCounts ways = aligner.aligning.aligner().ways();
  aligner.records = {.size = sizeof(tseed_records),
                     .reserved = 0,
                     .query_count = found.records.starts.size() - 1,
                     .record_count = found.records.items.size(),
                     .first_record = found.records.starts.data(),
                     .records = reinterpret_cast<const tseed_record*>(found.records.items.data()),
                     .first_haplotype_place = found.haplotype_places.starts.data(),
                     .haplotype_places = reinterpret_cast<const tseed_place*>(found.haplotype_places.items.data()),
                     .insert_sizes = reinterpret_cast<const tseed_insert_size*>(aligner.inserts.sizes.data()),
                     .divergence = aligner.aligning.sample().divergence,
                     .direct_count = ways.direct,
                     .searched_count = ways.searched};
  return &aligner.records;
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
    require(index != nullptr, "the index is NULL");
    // This library looks inside the handle that the search library made.
    if (std::string_view(tseed_version()) != TSEED_VERSION_TEXT)
      throw Error(Fault::kVersion,
                  "libtunnelseed-align " TSEED_VERSION_TEXT " needs the search library of its own release");
    *aligner = new tseed_aligner(index, to_core(read_options(options, preset_named("sr"))));
  });
}

void tseed_aligner_destroy(tseed_aligner* aligner) { delete aligner; }

tseed_status tseed_align_batch(tseed_aligner* aligner, const tseed_query* queries, size_t query_count,
                               const tseed_records** records) {
  return tseed_align_batch_with_qualities(aligner, queries, nullptr, query_count, records);
}

tseed_status tseed_align_batch_with_qualities(tseed_aligner* aligner, const tseed_query* queries,
                                              const void* const* qualities, size_t query_count,
                                              const tseed_records** records) {
  return guarded([&] {
    clear_result(records);
    begin(checked(aligner), queries, qualities, query_count);
    *records = finish(*aligner);
  });
}

tseed_status tseed_aligner_set_insert_size(tseed_aligner* aligner, uint32_t orientation,
                                           const tseed_insert_size* insert_size) {
  return guarded([&] {
    require(insert_size != nullptr, "the insert size is NULL");
    const auto [mean, deviation, pairs, shortest, longest] = *insert_size;
    const auto is_size = [](double number) { return number >= 0 && number <= TSEED_MAX_PENALTY; };
    require(orientation < Layout::kOrientations, "the orientation must be one of TSEED_PAIR_*");
    require(is_size(mean) && is_size(deviation) && is_size(longest), "an insert size must be from 0 to 1000000");
    checked(aligner).aligning.set_insert_size(orientation, {mean, deviation, 0, std::min(shortest, longest), longest});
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
  return tseed_align_begin_with_qualities(aligner, queries, nullptr, query_count);
}

tseed_status tseed_align_begin_with_qualities(tseed_aligner* aligner, const tseed_query* queries,
                                              const void* const* qualities, size_t query_count) {
  return guarded([&] { begin(checked(aligner), queries, qualities, query_count); });
}

tseed_status tseed_align_learn(tseed_aligner* aligner, tseed_learner* learner) {
  return guarded([&] {
    require(learner != nullptr, "the learner is NULL");
    checked(aligner).aligning.learn(*learner);
  });
}

tseed_status tseed_align_finish(tseed_aligner* aligner, const tseed_records** records) {
  return guarded([&] {
    clear_result(records);
    *records = finish(checked(aligner));
  });
}
