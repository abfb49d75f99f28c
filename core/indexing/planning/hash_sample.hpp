#pragma once

#include <bit>
#include <unordered_map>

#include "core/support/integers.hpp"

namespace tseed {

/// A value for each distinct thing whose hash starts with enough zeros that a few thousand are left.
template <class Value>
class HashSample {
 public:
  /// Null for a thing that is not sampled.
  Value* find_or_add(u64 hash) {
    while (values_.size() > kMost) {
      largest_ /= 2;
      std::erase_if(values_, [&](const auto& entry) { return entry.first > largest_; });
    }
    return hash <= largest_ ? &values_[hash] : nullptr;
  }

  /// Visits the values of the sampled things, in no set order.
  template <class Visit>
  void for_each(Visit visit) const {
    for (const auto& [hash, value] : values_) visit(value);
  }

  /// Of value_of(value) over all things, sampled or not.
  template <class ValueOf>
  [[nodiscard]] double estimate_sum(ValueOf value_of) const {
    double sum = 0;
    for_each([&](const Value& value) { sum += static_cast<double>(value_of(value)); });
    return sum * static_cast<double>(u64{1} << std::countl_zero(largest_));
  }

 private:
  /// A count is then good to about 2%.
  static constexpr u64 kMost = 8192;

  std::unordered_map<u64, Value> values_;
  u64 largest_ = ~u64{0};
};

}  // namespace tseed
