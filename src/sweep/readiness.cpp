#include "sweep/readiness.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "learn/own/methods.hpp"
#include "sweep/run_trial.hpp"
#include "sweep/stop_signals.hpp"

namespace figlearn {
namespace {

void check_gpus(const Choice& method, const std::vector<Host>& hosts) {
  const int most = static_cast<int>(
      std::ranges::max(hosts, {}, [](const Host& host) { return host.devices.size(); }).devices.size());
  if (method.resources.gpus <= most) return;
  throw std::runtime_error(fmt::format(
      "resources asks for {}, but no rank has more than {}; ask the scheduler for them, or name them in "
      "CUDA_VISIBLE_DEVICES",
      counted(method.resources.gpus, "GPU"), most));
}

/// Returns the files that it imports and does not declare.
std::vector<std::string> load_function(const Plan& plan, Axis axis, const Choice& choice,
                                       const Host& master) {
  const std::string devices = first_devices(choice, master.devices);
  host::Setting setting = setting_for(plan, choice, devices);
  setting.tick = [] {
    if (stop_signal() != 0) throw Interrupted();
  };
  host::end_idle_interpreters(&setting);
  std::vector<std::string> files =
      axis == method_axis ? host::check_function(setting, method_role, {})
                          : host::check_function(setting, generator_role, {{"nodes", 0}, {"samples", 0}});
  std::erase_if(files, [&](const std::string& file) {
    return std::ranges::any_of(choice.code, [&](const auto& part) {
      std::error_code ignored;
      return std::filesystem::equivalent(setting.folder / file, setting.folder / part.first, ignored);
    });
  });
  return files;
}

}  // namespace

std::string first_devices(const Choice& method, const std::vector<std::string>& devices) {
  return join({devices.begin(),
               devices.begin() + std::clamp<std::ptrdiff_t>(method.resources.gpus, 0, std::ssize(devices))},
              ",");
}

std::vector<std::string> check_readiness(const Plan& plan, const std::string& spec_name,
                                         const Workload& workload, const std::vector<Host>& hosts) {
  std::set<std::string> notes;
  for (const Axis axis : axes_with_code) {
    for (const std::uint32_t place : workload.choices[axis]) {
      const Choice& choice = plan.axes[axis][place];
      try {
        check_gpus(choice, hosts);
        if (!is_function(choice)) continue;
        if (const auto files = load_function(plan, axis, choice, hosts.front()); !files.empty()) {
          notes.insert(fmt::format("{} imports {}, whose edits go unnoticed unless `depends` names them.",
                                   choice.function.file, join(files)));
        }
      } catch (const std::runtime_error& error) {
        throw InputError(fmt::format("{}:{}: {}", spec_name, choice.line, error.what()));
      }
    }
  }
  return {notes.begin(), notes.end()};
}

}  // namespace figlearn
