#pragma once

#include "core/decide/pairing.hpp"

namespace tseed {

/// Shows the candidates of a batch's reads, which it is given in their order.
class View {
 public:
  virtual void add(const Inquiry& read) = 0;
  virtual void add_pair(const Inquiry& first, const Inquiry& second, const Pairing::Choice& /*choice*/) {
    add(first);
    add(second);
  }

 protected:
  ~View() = default;
};

}  // namespace tseed
