#include <fmt/format.h>

#include "command.hpp"
#include "report/grid.hpp"
#include "store/results_file.hpp"
#include "store/unpacking.hpp"

namespace figlearn {
namespace {

class UnpackCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("RESULTS", path_, "A sweep's results").required();
    arguments.add("-o,--output", folder_, "The folder to write, made if it is missing")
        .named("DIR")
        .required();
    arguments.footer =
        "It runs nothing, replaces nothing, and writes only inside DIR. Read a stranger's code before you "
        "run it.";
  }

  ExitStatus run() override {
    const Results results = read_results(path_);
    Unpacked unpacked;
    try {
      unpacked = unpack_experiment(results);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", path_.string(), error.what()));
    }
    write_unpacked(unpacked, folder_);
    say(on_one_line(fmt::format("{}: {}. The spec is {}.", folder_.string(),
                                counted(unpacked.files.size(), "file"), (folder_ / unpacked.spec).string())));
    for (const std::string& note : unpacked.notes) say(on_one_line(note));
    return ExitStatus::done;
  }

 private:
  std::filesystem::path path_;
  std::filesystem::path folder_;
};

const Registration<UnpackCommand> unpack_registration(45, "unpack",
                                                      "Write out a sweep's spec, code and versions");

}  // namespace
}  // namespace figlearn
