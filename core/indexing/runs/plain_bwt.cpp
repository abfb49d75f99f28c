#include "core/indexing/input/forward_text.hpp"
#include "core/indexing/runs/bwt_source.hpp"
#include "core/indexing/runs/run_writer.hpp"
#include "core/indexing/runs/suffix_array.hpp"

namespace tseed {
namespace {

class PlainBwtSource final : public BwtSource {
 public:
  void add_text(Phrases phrases, u64 /*offset*/, bool /*is_reference*/, const MapBuilder& /*map*/) override {
    text_.append(phrases.text().substr(1));
  }

  void write_rows(const ReferenceMap& map, RunStore& store) override {
    text_.append(reverse_complement(text_), 1);
    store.set_slice_count(1);
    RunWriter writer(store, map);
    for (const u64 start : suffix_array(text_)) {
      if (text_[start] != kSeparator)
        writer.add({1, {start}, {start}, context_at(start), base_of(text_[start - 1]), false});
    }
    writer.end_slice(0);
    writer.finish();
  }

 private:
  [[nodiscard]] Context context_at(u64 start) const {
    Context context{};
    for (u64 i = 0; i < kLongestContext && text_[start + i] != kSeparator; ++i) {
      context.bases |= u64{base_of(text_[start + i])} << (2 * (kLongestContext - 1 - i));
      ++context.length;
    }
    return context;
  }

  std::string text_{kSeparator};
};

}  // namespace

std::unique_ptr<BwtSource> make_plain_bwt_source() { return std::make_unique<PlainBwtSource>(); }

}  // namespace tseed
