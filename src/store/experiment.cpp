#include "store/experiment.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "base/descriptor.hpp"

namespace figlearn {

std::vector<std::pair<std::string, std::string>> named_files(const Plan& plan, const Experiment& experiment) {
  std::vector<std::pair<std::string, std::string>> named(experiment.imported.begin(),
                                                         experiment.imported.end());
  std::set seen(named.begin(), named.end());
  for (const auto* choices : {&plan.axes[graph_axis], &plan.axes[method_axis], &plan.scores}) {
    for (const Choice& choice : *choices) {
      for (const auto& file : is_own_code(choice) ? choice.code : Code()) {
        if (seen.insert(file).second) named.emplace_back(file);
      }
    }
  }
  return named;
}

void Experiment::read_files(const Plan& plan) {
  // Every shard and every journal holds a copy. A command may name a program or a model's weights.
  constexpr std::uintmax_t largest_file = 2'000'000;
  std::uintmax_t room = 20'000'000;
  for (const auto& [name, version] : named_files(plan, *this)) {
    const std::filesystem::path path = std::filesystem::path(plan.folder) / name;
    std::error_code unreadable;
    const std::uintmax_t size = std::filesystem::file_size(path, unreadable);
    if (unreadable || size > std::min(largest_file, room) || access(path.c_str(), R_OK) != 0) continue;
    File file{std::string(size, '\0'), access(path.c_str(), X_OK) == 0};
    Descriptor(path, O_RDONLY).read(file.bytes.data(), size);
    if (edited_files({{name, version}}, plan.folder).empty() &&
        files.emplace(version, std::move(file)).second)
      room -= size;
  }
}

void Experiment::include(const Experiment& earlier, const Plan& plan) {
  imported.insert(earlier.imported.begin(), earlier.imported.end());
  environments.insert(earlier.environments.begin(), earlier.environments.end());
  for (const auto& named : named_files(plan, *this)) {
    if (const auto file = earlier.files.find(named.second); file != earlier.files.end()) files.insert(*file);
  }
}

}  // namespace figlearn
