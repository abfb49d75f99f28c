#include "adapters/aligner/read_stream.hpp"

#include "core/platform/respelling.hpp"

namespace tseed::app {
namespace {

/// Several make a batch, so that threads that wait for one can share in making it.
constexpr std::size_t kParcelBytes = std::size_t{128} << 10;

}  // namespace

ReadStream::ReadStream(std::unique_ptr<InputFile> input, const AlignOptions& options, HtsSettings& settings)
    : input_(std::move(input)),
      options_(options),
      file_(*input_, settings),
      parcels_(
          input_->help(), "reading", [this](Parcel& parcel) { return file_.fill(parcel.stored, {kParcelBytes}); },
          [this](Parcel& parcel) { make_reads(parcel); }) {}

Failure ReadStream::failure(const std::string& cause) const {
  return record_failure(label(), parcel_.numbers[taken_ - 1], read_.name, cause);
}

bool ReadStream::take_parcel() {
  if (parcel_.reads.use_count() > 1) {
    auto spare = std::ranges::find(lent_, 1, &SharedStore::use_count);
    if (spare == lent_.end()) spare = lent_.insert(spare, std::make_shared<ReadStore>());
    std::swap(parcel_.reads, *spare);
  }
  do {
    taken_ = 0;
    parcel_.numbers.clear();
    if (!parcels_.take(parcel_)) return false;
  } while (parcel_.numbers.empty());
  return true;
}

void ReadStream::make_reads(Parcel& parcel) {
  ReadStore& reads = *parcel.reads;
  reads.clear();
  parcel.numbers.clear();
  std::uint64_t number = parcel.stored.first_number();
  const auto add = [&](const Read& read) {
    reads.add(read);
    const std::span<char> bases = reads.bases_of(reads.size() - 1);
    respell<kAsCapitals>(read.bases.data(), bases.size(), bases.data());
    parcel.numbers.push_back(number);
  };
  ReadMaker maker(label(), options_, dropped_);
  for (const Record& record : parcel.stored.text.records) {
    add(maker.make(record, number));
    ++number;
  }
  for (const Alignment& record : parcel.stored.alignments.all()) {
    if (is_primary(record.get())) add(maker.make(record.get(), number, *file_.alignments()));
    ++number;
  }
}

}  // namespace tseed::app
