#include "adapters/aligner/read_stream.hpp"

#include "adapters/sequences/letter_kernels.hpp"

namespace tseed::app {
namespace {

/// Several make a batch, so that threads that wait for one can share in making it.
constexpr std::size_t kParcelBytes = std::size_t{128} << 10;

}  // namespace

ReadStream::ReadStream(std::unique_ptr<InputFile> input, const AlignCommand& options, HtsSettings& settings)
    : input_(std::move(input)),
      options_(options),
      file_(*input_, settings),
      parcels_(
          input_->help(), "reading", [this](Parcel& parcel) { return file_.fill(parcel.stored, {kParcelBytes}); },
          [this](Parcel& parcel) { make_reads(parcel); }) {}

bool ReadStream::take_parcel() {
  if (parcel_.reads.use_count() > 1) {
    auto spare = std::ranges::find(lent_, 1, &SharedStore::use_count);
    if (spare == lent_.end()) spare = lent_.insert(spare, std::make_shared<ReadStore>());
    std::swap(parcel_.reads, *spare);
  }
  do {
    parcel_.reads->reads.clear();
    if (!parcels_.take(parcel_)) return false;
    left_ = parcel_.reads->reads;
  } while (left_.empty());
  return true;
}

void ReadStream::make_reads(Parcel& parcel) {
  ReadStore& store = *parcel.reads;
  store.reads.clear();
  store.made.release();
  std::swap(store.text, parcel.stored.text.bytes);
  // They lie in the store's own bytes.
  const auto respell_last = [&] {
    const std::string_view bases = store.reads.back().bases;
    put_in_capitals({const_cast<char*>(bases.data()), bases.size()});
  };
  ReadMaker maker(label(), options_, dropped_);
  std::uint64_t number = parcel.stored.first_number();
  for (const TextRecord& record : parcel.stored.text.records) {
    InputRead& read = store.reads.emplace_back(maker.make(record, number++));
    read.tags = store.keep(read.tags);
    respell_last();
  }
  for (const Alignment& record : parcel.stored.alignments.all()) {
    if (is_primary(record.get())) {
      store.add_copy(maker.make(record.get(), number, *file_.alignments()));
      respell_last();
    }
    ++number;
  }
}

}  // namespace tseed::app
