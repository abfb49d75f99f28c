#pragma once

#include <exception>

#include "adapters/common/failure.hpp"

namespace tseed::app {

/// Lets a reader hand over the good records before a fault, and report the fault on its next call.
class DeferredFailure {
 public:
  /// Calls take() until it returns false or fails. Throws only if has_any() says that there is nothing to hand over.
  template <class Take, class HasAny>
  void fill(Take take, HasAny has_any) {
    try {
      while (!failure_ && take()) {
      }
    } catch (const Failure&) {
      failure_ = std::current_exception();
    }
    if (failure_ && !has_any()) std::rethrow_exception(failure_);
  }

 private:
  std::exception_ptr failure_;
};

}  // namespace tseed::app
