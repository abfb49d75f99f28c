#include "adapters/bwa/read_batch.hpp"

#include <array>

namespace tseed::app {
namespace {

/// BWA-MEM learns the insert size from each batch of pairs, so these are as large as its own.
constexpr std::int64_t kPairedBases = 10'000'000;
constexpr std::int64_t kSingleBases = 250'000;
constexpr std::size_t kLongestName = 254;

constexpr std::array<char, 256> kCodes = [] {
  std::array<char, 256> codes{};
  codes.fill(4);
  codes['A'] = codes['a'] = 0;
  codes['C'] = codes['c'] = 1;
  codes['G'] = codes['g'] = 2;
  codes['T'] = codes['t'] = codes['U'] = codes['u'] = 3;
  return codes;
}();

std::string_view without_mate_number(std::string_view name) {
  return name.size() > 2 && (name.ends_with("/1") || name.ends_with("/2")) ? name.substr(0, name.size() - 2) : name;
}

}  // namespace

const Record* BatchReader::Stream::next() {
  if (taken_ == chunk_.records.size()) {
    const bool has_more = source_.fill(chunk_, std::size_t{1} << 18);
    taken_ = 0;
    if (!has_more) return nullptr;
  }
  return &chunk_.records[taken_++];
}

Failure BatchReader::Stream::failure(const std::string& cause) const {
  return record_failure(label(), chunk_.first_number + taken_ - 1, chunk_.records[taken_ - 1].name, cause);
}

BatchReader::BatchReader(const std::vector<std::string>& paths, bool is_interleaved, HtsSettings& settings)
    : first_(paths.front(), settings), is_paired_(is_interleaved || paths.size() > 1) {
  if (paths.size() > 1) second_.emplace(paths[1], settings);
}

bool BatchReader::fill(BwaBatch& batch) {
  batch.bytes.clear();
  stored_.clear();
  bases_ = 0;
  failure_.fill([&] { return bases_ < (is_paired_ ? kPairedBases : kSingleBases) && take_fragment(batch.bytes); },
                [&] { return !stored_.empty(); });

  batch.reads.clear();
  for (const Stored& stored : stored_) {
    bseq1_t& read = batch.reads.emplace_back();
    read.id = static_cast<int>(batch.reads.size() - 1);
    read.l_seq = static_cast<int>(stored.length);
    read.name = batch.bytes.data() + stored.start;
    read.seq = read.name + stored.name_length + 1;
    read.qual = stored.has_qualities ? read.seq + stored.length + 1 : nullptr;
  }
  batch.first_number = reads_given_;
  reads_given_ += std::ssize(stored_);
  return !stored_.empty();
}

bool BatchReader::take_fragment(ByteBuffer& bytes) {
  const Record* record = first_.next();
  if (record == nullptr) {
    if (second_ && second_->next() != nullptr) throw second_->failure(first_.label() + " ends before its mate");
    return false;
  }
  const Stored first = store(first_, *record, bytes);
  if (is_paired_) {
    Stream& mates = second_ ? *second_ : first_;
    const Record* mate = mates.next();
    const std::string_view name = bytes.view().substr(first.start, first.name_length);
    if (mate == nullptr) throw Failure(mates.label() + ": the file ends before the mate of " + std::string(name));
    if (without_mate_number(mate->name) != name) throw mates.failure("its mate is named " + std::string(name));
    const Stored second = store(mates, *mate, bytes);
    stored_.insert(stored_.end(), {first, second});
    bases_ += static_cast<std::int64_t>(second.length);
  } else {
    stored_.push_back(first);
  }
  // An empty read counts as a base, so that a batch of them ends too.
  bases_ += static_cast<std::int64_t>(std::max<std::size_t>(first.length, 1));
  return true;
}

BatchReader::Stored BatchReader::store(const Stream& stream, const Record& record, ByteBuffer& bytes) {
  const std::string_view name = without_mate_number(record.name);
  if (name.size() > kLongestName) throw stream.failure("SAM allows a name of at most 254 bytes");
  const Stored stored{bytes.size(), name.size(), record.bases.size(), !record.qualities.empty()};
  bytes << name << '\0';
  std::transform(record.bases.begin(), record.bases.end(), bytes.room_for(stored.length),
                 [](unsigned char letter) { return kCodes[letter]; });
  bytes.advance(stored.length);
  bytes << '\0' << record.qualities << '\0';
  return stored;
}

}  // namespace tseed::app
