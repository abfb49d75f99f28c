#pragma once

#include "core/decide/pairing.hpp"

namespace tseed {

/// Shows the candidates of a batch's reads. It is given each as soon as that is decided.
class View {
 public:
  virtual void add(const Inquiry& read) = 0;
  virtual void add_pair(const std::array<Inquiry, 2>& mates, const Pairing::Choice& /*choice*/) {
    for (const Inquiry& mate : mates) add(mate);
  }
  /// Ends the batch. `turns` has, for each of its reads, how many were added before that one.
  virtual void put_in_order(std::span<const u32> turns) = 0;

 protected:
  ~View() = default;
};

}  // namespace tseed
