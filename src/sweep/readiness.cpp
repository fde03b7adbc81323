#include "sweep/readiness.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "learn/own/methods.hpp"
#include "sweep/run_trial.hpp"
#include "sweep/scoring.hpp"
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

void load_function(const Plan& plan, const Choice& choice, const host::Role& role, const Host& master,
                   Dependencies& found) {
  const std::string devices = first_devices(choice, master.devices);
  host::Setting setting = setting_for(plan, choice, devices);
  setting.tick = [] {
    if (stop_signal() != 0) throw Interrupted();
  };
  host::end_idle_interpreters(&setting);
  auto [files, packages] = host::check_function(
      setting, role, role.needs_seed ? host::Offers{{"nodes", 0}, {"samples", 0}} : host::Offers());
  if (!packages.empty()) found.environments.insert(packages);
  std::erase_if(files, [&](const std::string& file) {
    return std::ranges::any_of(choice.code, [&](const auto& part) {
      std::error_code ignored;
      return std::filesystem::equivalent(setting.folder / file, setting.folder / part.first, ignored);
    });
  });
  if (files.empty()) return;
  for (const std::string& file : files) add_file(found.imported, file, plan.folder);
  found.notes.insert(fmt::format("{} imports {}, whose edits go unnoticed unless `depends` names them.",
                                 choice.function.file, join(files)));
}

}  // namespace

std::string first_devices(const Choice& method, const std::vector<std::string>& devices) {
  return join({devices.begin(),
               devices.begin() + std::clamp<std::ptrdiff_t>(method.resources.gpus, 0, std::ssize(devices))},
              ",");
}

Dependencies check_readiness(const Plan& plan, const std::string& spec_name, const Workload& workload,
                             const std::vector<Host>& hosts) {
  Dependencies found;
  const auto check = [&](const Choice& choice, const host::Role& role) {
    try {
      check_gpus(choice, hosts);
      if (!is_function(choice)) return;
      host::check_presence(choice.function, plan.folder);
      load_function(plan, choice, role, hosts.front(), found);
    } catch (const std::runtime_error& error) {
      throw InputError(fmt::format("{}:{}: {}", spec_name, choice.line, error.what()));
    }
  };
  for (const Axis axis : axes_with_code) {
    for (const std::uint32_t place : workload.choices[axis])
      check(plan.axes[axis][place], axis == method_axis ? method_role : generator_role);
  }
  for (const Choice& score : plan.scores) check(score, score_role);
  return found;
}

}  // namespace figlearn
