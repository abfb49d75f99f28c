#include "align/record_store.hpp"

namespace tseed::align {

void RecordStore::clear() {
  first_record_.assign(1, 0);
  first_haplotype_place_.assign(1, 0);
  records_.clear();
  operations_.clear();
  differences_.assign(1, '\0');
  first_difference_.clear();
  haplotype_places_.clear();
}

void RecordStore::add(const Mate& read, const Outcome& outcome, const Outcome* mates_outcome, unsigned flags) {
  const Outcome::Hit* mate = nullptr;
  if (mates_outcome != nullptr) {
    mate = mates_outcome->parts().empty() ? nullptr : mates_outcome->parts().data();
    flags |= TSEED_RECORD_PAIRED | (mate == nullptr ? TSEED_RECORD_MATE_UNMAPPED : 0);
    if (mate != nullptr && mate->place.reverse != 0) flags |= TSEED_RECORD_MATE_REVERSE;
  }
  if (outcome.hits().empty()) {
    records_.emplace_back().flags = flags | TSEED_RECORD_UNMAPPED;
    first_difference_.push_back(0);
  }
  for (u64 i = 0; i < outcome.hits().size(); ++i) {
    const unsigned role =
        i == 0 ? 0 : (i < outcome.parts().size() ? TSEED_RECORD_SUPPLEMENTARY : TSEED_RECORD_SECONDARY);
    add_record(outcome.hits()[i], std::ssize(read.bases), mate, flags | role);
  }
  first_record_.push_back(records_.size());
  if (read.haplotype_place != nullptr && (outcome.hits().empty() || outcome.hits()[0].mapq == 0))
    haplotype_places_.push_back(*read.haplotype_place);
  first_haplotype_place_.push_back(haplotype_places_.size());
}

void RecordStore::add_record(const Outcome::Hit& hit, i64 read_length, const Outcome::Hit* mate, unsigned flags) {
  const auto five_prime = [](const Outcome::Hit& one) {
    return one.place.reverse != 0 ? one.alignment.end : one.alignment.start;
  };
  tseed_record& record = records_.emplace_back();
  record.start = hit.alignment.start;
  record.end = hit.alignment.end;
  if (mate != nullptr && mate->place.sequence == hit.place.sequence)
    record.template_length = five_prime(*mate) - five_prime(hit);
  record.score = hit.alignment.score;
  record.rival_score = hit.rival_score;
  record.edits = hit.alignment.edits;
  record.sequence = hit.place.sequence;
  std::tie(record.read_start, record.read_end) = given_range(hit, read_length);
  record.part = hit.part;
  record.flags = flags | (hit.place.reverse != 0 ? TSEED_RECORD_REVERSE : 0);
  record.mapq = hit.mapq;

  const u64 earlier = operations_.size();
  hit.alignment.append_operations(read_length, tells_mismatches_, operations_);
  record.cigar_length = operations_.size() - earlier;
  first_difference_.push_back(differences_.size());
  differences_.append(hit.alignment.differences.c_str(), hit.alignment.differences.size() + 1);
}

const tseed_records& RecordStore::publish(const InsertModel& model) {
  const u32* operations = operations_.data();
  for (u64 i = 0; i < records_.size(); ++i) {
    records_[i].cigar = operations;
    records_[i].md = &differences_[first_difference_[i]];
    operations += records_[i].cigar_length;
  }
  model_ = model;
  published_ = {.size = sizeof(tseed_records),
                .reserved = 0,
                .query_count = first_record_.size() - 1,
                .record_count = records_.size(),
                .first_record = first_record_.data(),
                .records = records_.data(),
                .first_haplotype_place = first_haplotype_place_.data(),
                .haplotype_places = haplotype_places_.data(),
                .insert_sizes = model_.sizes.data()};
  return published_;
}

}  // namespace tseed::align
