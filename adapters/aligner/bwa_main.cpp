#include "adapters/aligner/align_command.hpp"
#include "adapters/common/process.hpp"

int main(int argc, char** argv) {
  using namespace tseed::app;
  return run_command("tunnelseed-bwa", [&] {
    const std::span<char*> arguments(argv, argc);
    run_align(Dialect::kBwa, arguments, command_line(arguments));
    return 0;
  });
}
