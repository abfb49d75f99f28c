#include "adapters/aligner/argument_scanner.hpp"

#include <getopt.h>

#include <algorithm>
#include <array>

namespace tseed::app {
namespace {

/// Those without a letter of their own are numbered from here, so that getopt can tell them apart.
constexpr int kFirstLongOption = 256;

constexpr auto kLongOptions = [] {
  auto options = std::to_array<option>({{"output", required_argument, nullptr, 'o'},
                                        {"threads", required_argument, nullptr, 't'},
                                        {"read-group", required_argument, nullptr, 'R'},
                                        {"preset", required_argument, nullptr, 'x'},
                                        {"interleaved", no_argument, nullptr, 0},
                                        {"header", required_argument, nullptr, 0},
                                        {"cram-reference", required_argument, nullptr, 0},
                                        {"cram-version", required_argument, nullptr, 0},
                                        {"output-fmt", required_argument, nullptr, 0},
                                        {"no-verify", no_argument, nullptr, 0},
                                        {"copy-index", no_argument, nullptr, 0},
                                        {"stats", required_argument, nullptr, 0},
                                        {"progress", no_argument, nullptr, 0},
                                        {"quiet", no_argument, nullptr, 0},
                                        {"keep-mapq", no_argument, nullptr, 0},
                                        {"eqx", no_argument, nullptr, 0},
                                        {"MD", no_argument, nullptr, 0},
                                        {"cs", optional_argument, nullptr, 0},
                                        {"secondary", required_argument, nullptr, 0},
                                        {"long-gap", required_argument, nullptr, 0},
                                        {"end-clip", required_argument, nullptr, 0},
                                        {"version", no_argument, nullptr, 0},
                                        {"help", no_argument, nullptr, 0},
                                        {}});
  int next = kFirstLongOption;
  for (option& one : options) one.val = one.val == 0 && one.name != nullptr ? next++ : one.val;
  return options;
}();

std::string name_of(int code) {
  if (code < kFirstLongOption) return {'-', static_cast<char>(code)};
  return std::string("--") + std::ranges::find(kLongOptions, code, &option::val)->name;
}

}  // namespace

std::vector<Argument> scan_arguments(std::span<char*> arguments, const std::string& letters) {
  using enum Argument::Kind;
  constexpr int kCodeOfWord = 1;
  const std::string in_order = "-:" + letters;
  const auto next = [&] {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread has started.
    return getopt_long(static_cast<int>(arguments.size()), arguments.data(), in_order.c_str(), kLongOptions.data(),
                       nullptr);
  };
  opterr = 0;
  optind = 0;
  std::vector<Argument> scanned;
  for (int code = next(); code >= 0; code = next()) {
    if (code == kCodeOfWord) {
      scanned.push_back({kWord, "", optarg});
    } else if (code == ':' || code == '?') {
      const std::string_view word = arguments[optind - 1];
      const bool is_long = optopt == 0 || optopt >= kFirstLongOption || (code == ':' && word.starts_with("--"));
      scanned.push_back(
          {code == ':' ? kOptionWithoutValue : kUnknownOption, is_long ? std::string(word) : name_of(optopt), ""});
    } else {
      scanned.push_back({kOption, name_of(code), optarg == nullptr ? "" : optarg});
    }
  }
  for (const char* word : arguments.subspan(optind)) scanned.push_back({kWord, "", word});
  return scanned;
}

}  // namespace tseed::app
