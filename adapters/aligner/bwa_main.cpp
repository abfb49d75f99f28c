#include <unistd.h>

#include <filesystem>

#include "adapters/aligner/align_command.hpp"
#include "adapters/aligner/help.hpp"
#include "adapters/common/failure.hpp"
#include "adapters/common/process.hpp"

namespace tseed::app {
namespace {

/// Building needs code under the GPL, which this program does not link, so it becomes the one that does.
[[noreturn]] void hand_over_to_builder(std::span<char*> arguments) {
  const std::filesystem::path beside = std::filesystem::read_symlink("/proc/self/exe").replace_filename("tunnelseed");
  std::string program = std::filesystem::exists(beside) ? beside.string() : "tunnelseed";
  std::string command = "bwa-index";
  std::vector<char*> words{program.data(), command.data()};
  words.insert(words.end(), arguments.begin(), arguments.end());
  words.push_back(nullptr);
  execvp(words[0], words.data());
  throw system_failure("tunnelseed, which builds the index", "run it", errno);
}

int run(std::span<char*> arguments) {
  if (arguments.size() < 2) {
    std::fputs(bwa_overview().c_str(), stderr);
    return 2;
  }
  if (std::string_view(arguments[1]) == "index" && !is_index("index") && !is_index("index.tsi"))
    hand_over_to_builder(arguments.subspan(2));
  run_align(Dialect::kBwa, arguments, command_line(arguments));
  return 0;
}

}  // namespace
}  // namespace tseed::app

int main(int argc, char** argv) {
  return tseed::app::run_command("tunnelseed-bwa", [&] { return tseed::app::run({argv, argv + argc}); });
}
