#include "adapters/collections/walk_rules.hpp"

#include "adapters/common/words.hpp"

namespace tseed::app {
namespace {

/// As a cost: the rule is being followed.
constexpr std::uint64_t kOnWay = ~std::uint64_t{0};

OrientedSegment take_step(std::string_view& walk, bool is_from_end) {
  const auto is_arrow = [](char letter) { return letter == '>' || letter == '<'; };
  if (!is_arrow(walk[0])) throw StreamFault("each step of a walk must start with > or <");
  const std::string_view step =
      is_from_end ? std::string_view(std::find_if(walk.rbegin(), walk.rend(), is_arrow).base() - 1, walk.end())
                  : std::string_view(walk.begin(), std::find_if(walk.begin() + 1, walk.end(), is_arrow));
  walk = walk.substr(is_from_end ? 0 : step.size(), walk.size() - step.size());
  return {step.substr(1), (step[0] == '<') != is_from_end};
}

/// Some writers mark a rule with '@' only where it is used, and others in its name too.
std::string_view without_mark(std::string_view name) { return name.substr(name.starts_with('@') ? 1 : 0); }

std::string quoted(std::string_view name) { return "'" + shown(name) + "'"; }

}  // namespace

void WalkRules::add(std::string_view name, std::string_view walk) {
  walks_.add(without_mark(name),
             std::string(reinterpret_cast<const char*>(&count_), sizeof count_).append(name.substr(0, 1)).append(walk));
  ++count_;
}

std::optional<WalkRules::Rule> WalkRules::find(std::string_view name, int depth) {
  const std::optional<DiskTable::Value> found = empty() ? std::nullopt : walks_.find(without_mark(name));
  if (!found) return std::nullopt;
  Rule rule{0, walks_.text_of(*found)};
  // A rule @1 leaves the name 1 to a segment.
  if (rule.walk[sizeof rule.number] == '@' && !name.starts_with('@')) return std::nullopt;
  if (depth == kDeepest) throw StreamFault("its rules are nested past the limit of " + std::to_string(kDeepest));
  std::memcpy(&rule.number, rule.walk.data(), sizeof rule.number);
  rule.walk.erase(0, sizeof rule.number + 1);
  return rule;
}

// NOLINTNEXTLINE(misc-no-recursion): the depth is bounded.
std::uint64_t WalkRules::cost_of(std::string_view walk, DiskTable& segments, std::uint64_t most, int depth) {
  std::uint64_t sum = 0;
  while (!walk.empty() && sum <= most) {
    const std::string_view name = take_step(walk, false).segment;
    const std::optional<DiskTable::Value> bases = segments.find(name);
    const std::optional<Rule> rule = find(name, depth);
    if (bases && rule) throw StreamFault(quoted(name) + " is the name of both a segment and a rule");
    std::uint64_t cost = bases ? bases->length : 0;
    if (rule) {
      const std::uint64_t slot = rule->number * sizeof cost;
      costs_.read(slot, &cost, sizeof cost);
      if (cost == kOnWay) throw StreamFault("the rule " + quoted(name) + " refers to itself");
      if (cost == 0) {
        costs_.write(slot, kOnWay);
        costs_.write(slot, cost = 1 + cost_of(rule->walk, segments, most, depth + 1));
      }
    }
    sum += cost;
  }
  return std::min(sum, most + 1);
}

// NOLINTNEXTLINE(misc-no-recursion): the depth is bounded.
void WalkRules::follow(std::string_view walk, bool is_reversed, const std::function<void(OrientedSegment)>& visit,
                       int depth) {
  while (!walk.empty()) {
    const OrientedSegment step = take_step(walk, is_reversed);
    if (const std::optional<Rule> rule = find(step.segment, depth)) {
      follow(rule->walk, step.is_reverse, visit, depth + 1);
    } else {
      visit(step);
    }
  }
}

}  // namespace tseed::app
