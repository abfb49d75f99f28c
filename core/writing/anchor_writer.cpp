#include "core/writing/anchor_slots.hpp"
#include "core/writing/writers.hpp"

namespace tseed {

void write_anchors(IndexImage& image, const Workers& workers) {
  // About one minimizer in twenty then finds no slot, which costs a search only a second try.
  constexpr u64 kTenthsFull = 7;
  image.put(Section::kAnchors, build_anchor_slots<Anchors>(Catalog(image.sections()), image.parameters().anchor_k,
                                                           kTenthsFull, true, workers));
}

}  // namespace tseed
