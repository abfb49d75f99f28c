#include "core/indexing/position_sorter.hpp"

#include <numeric>
#include <queue>

#include "core/support/memory.hpp"

namespace tseed {
namespace {

using Item = PositionSorter::Item;

/// Each has a buffer while they are merged.
constexpr u64 kMostParts = 32;
constexpr u32 kDigitBits = 8;
using Bounds = std::array<u64, (1 << kDigitBits) + 1>;

/// Orders items in place by the digit that starts at a bit of their positions, as the American flag sort does.
Bounds split_by_digit(std::span<Item> items, u32 shift) {
  const auto digit = [shift](const Item& item) { return (item.position >> shift) & low_mask(kDigitBits); };
  Bounds bounds{};
  for (const Item& item : items) ++bounds[digit(item) + 1];
  std::partial_sum(bounds.begin(), bounds.end(), bounds.begin());
  Bounds next = bounds;
  for (u64 own = 0; own + 1 < bounds.size(); ++own) {
    // Each pass sends every item of this bucket home without waiting for the one that it gets back.
    while (next[own] < bounds[own + 1]) {
      for (u64 i = next[own]; i < bounds[own + 1]; ++i) std::swap(items[i], items[next[digit(items[i])]++]);
    }
  }
  return bounds;
}

/// The positions agree from bit `bits` up.
void sort_low_bits(std::span<Item> items, u32 bits) {
  constexpr u64 kFewItems = 48;
  if (items.size() <= kFewItems || bits == 0) {
    std::sort(items.begin(), items.end(), [](const Item& a, const Item& b) { return a.position < b.position; });
    return;
  }
  const u32 shift = bits - std::min(bits, kDigitBits);
  const Bounds bounds = split_by_digit(items, shift);
  for (u64 i = 0; i + 1 < bounds.size(); ++i) sort_low_bits(items.subspan(bounds[i], bounds[i + 1] - bounds[i]), shift);
}

}  // namespace

PositionSorter::PositionSorter(const std::string& directory, u64 count, u64 memory_bytes, const Workers& workers)
    : workers_(workers),
      capacity_(std::clamp<u64>(memory_bytes / sizeof(Item), count / kMostParts + 1, count + 1)),
      parts_(directory) {
  items_.reserve(capacity_);
  advise_huge_pages(items_.data(), capacity_ * sizeof(Item));
}

void PositionSorter::sort() {
  u64 all_bits = 0;
  for (const Item& item : items_) all_bits |= item.position;
  const u32 shift = bits_for(all_bits) - std::min(bits_for(all_bits), kDigitBits);
  const Bounds bounds = split_by_digit(items_, shift);
  workers_.run("sampling positions", bounds.size() - 1,
               [&](u64 i) { sort_low_bits(std::span(items_).subspan(bounds[i], bounds[i + 1] - bounds[i]), shift); });
}

void PositionSorter::spill() {
  sort();
  parts_.append(items_);
  items_.clear();
}

void PositionSorter::for_each(const std::function<void(Item)>& visit) {
  if (!is_sorted_ && parts_.size() == 0) sort();
  if (!is_sorted_ && parts_.size() > 0) {
    spill();
    release(items_);
  }
  is_sorted_ = true;
  for (const Item& item : items_) visit(item);

  std::vector<Spool<Item>::Reader> readers;
  using Head = std::pair<Item, u64>;
  const auto comes_later = [](const Head& a, const Head& b) { return a.first.position > b.first.position; };
  std::priority_queue<Head, std::vector<Head>, decltype(comes_later)> heads;
  for (u64 first = 0; first < parts_.size(); first += capacity_) {
    readers.emplace_back(parts_, first, std::min(parts_.size(), first + capacity_));
    heads.emplace(readers.back().take(), readers.size() - 1);
  }
  while (!heads.empty()) {
    const auto [item, part] = heads.top();
    heads.pop();
    visit(item);
    if (!readers[part].is_done()) heads.emplace(readers[part].take(), part);
  }
}

}  // namespace tseed
