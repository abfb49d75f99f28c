#pragma once

#include <functional>

#include "adapters/collections/disk_table.hpp"

namespace tseed::app {

struct OrientedSegment {
  std::string_view segment;
  bool is_reverse = false;
};

/// The Q lines of a graph: walks with names, which other walks take as steps. Its functions throw StreamFault.
class WalkRules {
 public:
  /// Of rules within rules. A grammar that pairs its symbols needs only the logarithm of its longest walk.
  static constexpr int kDeepest = 2000;

  explicit WalkRules(const std::string& directory) : walks_(directory), costs_(directory) {}

  void add(std::string_view name, std::string_view walk);
  /// As DiskTable::seal().
  std::optional<std::string> seal() { return walks_.seal(); }
  [[nodiscard]] bool empty() const { return walks_.empty(); }

  /// The bases of the segments that a walk passes, and one more for each rule; or any number above `most`.
  /// Each rule is followed only once, so a walk that doubles many times is refused as quickly as any other.
  std::uint64_t cost_of(std::string_view walk, DiskTable& segments, std::uint64_t most, int depth = 0);

  /// Visits the segments of a walk, as `>1<2` spells them, from its end if it is reversed.
  void follow(std::string_view walk, bool is_reversed, const std::function<void(OrientedSegment)>& visit,
              int depth = 0);

 private:
  struct Rule {
    std::uint64_t number;
    std::string walk;
  };

  std::optional<Rule> find(std::string_view name, int depth);

  /// Each after its rule's number and the first letter of its name.
  DiskTable walks_;
  std::uint64_t count_ = 0;
  /// By those numbers. 0 until it is known.
  PagedFile costs_;
};

}  // namespace tseed::app
