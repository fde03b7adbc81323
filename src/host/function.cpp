#include "host/function.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "base/errors.hpp"
#include "base/process/spawn.hpp"
#include "base/suggest.hpp"
#include "data/text/cell.hpp"
#include "host/interpreter.hpp"

namespace figlearn::host {
namespace {

using Fields = std::vector<wire::Field>;
using Arguments = std::vector<std::pair<std::string, std::string>>;

struct Loaded {
  explicit Loaded(const Setting& setting)
      : interpreter(setting), has_devices(!setting.devices.value_or("").empty()) {}

  Interpreter interpreter;
  bool has_devices;
  /// Each function's answer to `.describe`.
  std::map<std::string, Fields> signatures;
  std::optional<std::string> packages;
  /// Its memory after its first call, or 0 until then.
  double settled_memory = 0;
  Clock::time_point last_use = Clock::now();
};

auto key_of(const Setting& setting) {
  return std::tuple(setting.folder / setting.function.file, setting.function.interpreter, setting.threads,
                    setting.devices);
}

std::map<decltype(key_of(std::declval<Setting>())), Loaded> loaded_files;

/// Whether a trial fails must not depend on whether it is the first of its rank.
Setting patient(Setting setting) {
  constexpr double seconds_to_load = 60;
  setting.most_seconds += seconds_to_load;
  return setting;
}

Loaded& load(const Setting& setting) {
  const auto key = key_of(setting);
  if (const auto old = loaded_files.find(key);
      old != loaded_files.end() && old->second.interpreter.has_ended())
    loaded_files.erase(old);
  Loaded& loaded = loaded_files.try_emplace(key, setting).first->second;
  const std::string& name = setting.function.name;
  if (loaded.signatures.contains(name)) return loaded;
  loaded.signatures[name] =
      loaded.interpreter.ask({wire::message({{".describe", wire::text(name)}})}, 0, patient(setting));
  loaded.interpreter.take_memory();
  return loaded;
}

std::string_view bytes_of_matrix(const Matrix& matrix) {
  return {reinterpret_cast<const char*>(matrix.data()), values_of(matrix).size_bytes()};
}

/// Which of the role's matrices goes to the parameter of this name and place, if any.
std::optional<std::size_t> matrix_for(const std::string& name, std::size_t place, bool is_required,
                                      const Fields& signature, const Role& role) {
  const auto& names = role.matrices;
  if (const auto named = std::ranges::find(names, name); named != names.end()) return named - names.begin();
  if (!is_required || place >= names.size()) return std::nullopt;
  // Where some go by name and out of their order, a guess at the others could swap two.
  for (std::size_t k = 0; k < signature.size(); ++k) {
    const auto named = std::ranges::find(names, signature[k].name);
    if (named != names.end() && std::cmp_not_equal(named - names.begin(), k)) return std::nullopt;
  }
  return place;
}

/// The options, and those of the offers and the matrices that the signature has.
Arguments bind_arguments(const Setting& setting, const Fields& signature, const Call& call) {
  const Role& role = call.role;
  Offers offers = call.offers;
  const Function& function = setting.function;
  const auto refuse = [&](const std::string& cause) {
    throw std::runtime_error(fmt::format("{}:{} {}", function.file, function.name, cause));
  };
  offers.emplace("seed", setting.seed);
  Arguments arguments(function.arguments.begin(), function.arguments.end());
  std::vector<std::string> names;
  std::vector<std::string> lacking;
  bool wants_signals = role.takes_signals;
  for (const auto& [name, value] : signature) {
    const double* is_required = std::get_if<double>(&value);
    if (is_required == nullptr || (std::exchange(wants_signals, false) && name != "...")) continue;
    names.push_back(name);
    if (function.arguments.contains(name)) continue;
    if (offers.contains(name)) {
      arguments.emplace_back(name, wire::integer(std::to_string(offers.at(name))));
    } else if (const auto matrix = matrix_for(name, names.size() - 1, *is_required != 0, signature, role)) {
      if (call.matrices.empty()) continue;
      const Matrix& given = *call.matrices[*matrix];
      arguments.emplace_back(name, wire::head_of_matrix(given).append(bytes_of_matrix(given)));
    } else if (*is_required != 0) {
      lacking.push_back(name);
    }
  }
  if (wants_signals) refuse("has no parameter for the signals");
  const bool takes_any = std::erase(names, "...") > 0;
  for (const auto& option : function.arguments) {
    if (takes_any || std::ranges::count(names, option.first) > 0) continue;
    refuse(fmt::format("has no parameter \"{}\"{}", option.first,
                       names.empty() ? "" : "; " + suggest(option.first, names)));
  }
  if (!lacking.empty()) {
    refuse(fmt::format("needs {}, which the spec does not give{}", join(lacking, " and "),
                       role.matrices.empty() ? "" : "; the matrices are called " + join(role.matrices)));
  }
  if (role.needs_seed && std::ranges::count(names, "seed") == 0)
    refuse("has no parameter \"seed\", without which the methods would not get the same signals");
  return arguments;
}

/// The members of a tuple are called "1", "2" and so on.
Returned name_results(Fields&& reply, const Role& role) {
  Returned returned;
  for (auto& [name, value] : reply) {
    if (name == ".seconds" && std::holds_alternative<double>(value)) {
      returned.seconds = std::get<double>(value);
      continue;
    }
    if (const auto place = whole_number(name); place && *place >= 1) {
      if (*place > role.results.size())
        throw std::runtime_error("the function returned more than " + join(role.results));
      name = role.results[*place - 1];
    }
    if (std::ranges::count(role.results, name) == 0) {
      throw std::runtime_error(fmt::format("the function returned the unknown key {}; {}",
                                           tables::in_quotes(name), suggest(name, role.results)));
    }
    returned.values[name] = std::move(value);
  }
  return returned;
}

Returned ask_to_call(Loaded& loaded, const Setting& setting, const Call& call) {
  Arguments arguments = bind_arguments(setting, loaded.signatures.at(setting.function.name), call);
  arguments.emplace_back(".call", wire::text(setting.function.name));
  arguments.emplace_back(".seed", wire::integer(std::to_string(setting.seed)));
  std::string_view numbers;
  if (call.signals != nullptr) {
    arguments.emplace_back(".signals", wire::head_of_matrix(*call.signals));
    numbers = bytes_of_matrix(*call.signals);
  }
  return name_results(
      loaded.interpreter.ask({wire::message(arguments), numbers}, call.values + 1'000'000, setting),
      call.role);
}

}  // namespace

Function parse_function(const std::string& reference, std::vector<std::string> interpreter) {
  const std::size_t colon = reference.rfind(':');
  if (colon == std::string::npos || colon == 0 || colon + 1 == reference.size())
    throw InputError("function must name a file and a function in it, as in \"mine.py:fit\"");
  const std::string file = reference.substr(0, colon);
  const std::string extension = tables::lower_case(std::filesystem::path(file).extension().string());
  const char* python = std::getenv("FIGLEARN_PYTHON");
  if (interpreter.empty() && extension == ".py") interpreter = {python != nullptr ? python : "python3"};
  if (interpreter.empty() && extension == ".r") interpreter = {"Rscript"};
  if (interpreter.empty())
    throw InputError(
        "function must be in a .py or .R file, unless `interpreter` names a program that serves it");
  return {file, reference.substr(colon + 1), std::move(interpreter), {}};
}

void check_presence(const Function& function, const std::filesystem::path& folder) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(folder / function.file, ignored)) {
    throw InputError(fmt::format("function names the file {}, which is not in the spec's folder",
                                 tables::in_quotes(function.file)));
  }
  if (process::find_program(function.interpreter.front(), folder)) return;
  throw InputError(fmt::format("interpreter {} cannot be run; name one that is on PATH, or give its path",
                               tables::in_quotes(function.interpreter.front())));
}

Needs check_function(const Setting& setting, const Role& role, const Offers& offers) {
  const auto texts_of = [](const Fields& fields, std::string_view wanted) {
    std::vector<std::string> texts;
    for (const auto& [name, value] : fields) {
      if (const auto* text = std::get_if<std::string>(&value); text != nullptr && name == wanted)
        texts.push_back(*text);
    }
    return texts;
  };
  Loaded& loaded = load(setting);
  const Fields& signature = loaded.signatures.at(setting.function.name);
  bind_arguments(setting, signature, {role, nullptr, offers});
  if (!loaded.packages) {
    const std::string request =
        wire::message({{".describe", wire::text(setting.function.name)}, {".packages", wire::text("all")}});
    loaded.packages = join(texts_of(loaded.interpreter.ask({request}, 0, patient(setting)), ".packages"));
  }
  return {texts_of(signature, ".imported"), *loaded.packages};
}

Matrix Returned::take_matrix(const std::string& name, Index rows, Index columns) {
  if (!values.contains(name)) throw std::runtime_error("the function returned no " + name);
  Matrix* matrix = std::get_if<Matrix>(&values.at(name));
  if (matrix != nullptr && matrix->rows() == rows && matrix->cols() == columns) return std::move(*matrix);
  const std::string found = matrix != nullptr ? fmt::format("{} × {} numbers", matrix->rows(), matrix->cols())
                            : std::holds_alternative<double>(values.at(name)) ? "one number"
                                                                              : "text";
  throw std::runtime_error(
      fmt::format("the function returned {} for the {}, not {} × {} numbers", found, name, rows, columns));
}

Matrix Returned::take_graph(const std::string& name, Index nodes) {
  Matrix graph = take_matrix(name, nodes, nodes);
  graph.diagonal().setZero();
  const auto all = values_of(graph);
  const Index bad = std::ranges::find_if_not(all, [](double x) { return std::isfinite(x); }) - all.begin();
  if (bad == graph.size()) return graph;
  throw std::runtime_error(fmt::format("the function returned {} in the {}, at row {}, column {} (from 1)",
                                       all[bad], name, bad / nodes + 1, bad % nodes + 1));
}

void call_function(const Setting& setting, const Call& call, const std::function<void(Returned&)>& use) {
  constexpr double tolerated_growth = 250e6;
  bool is_used = false;
  try {
    Loaded& loaded = load(setting);
    is_used = loaded.settled_memory > 0;
    Returned returned = ask_to_call(loaded, setting, call);
    const process::Resident memory = loaded.interpreter.take_memory();
    process::enforce_memory_limit(memory.peak, setting.most_memory);
    returned.peak_memory = memory.peak;
    use(returned);
    loaded.last_use = Clock::now();
    if (!is_used) loaded.settled_memory = memory.now;
    // It leaks.
    if (memory.now > 2 * loaded.settled_memory + tolerated_growth) loaded_files.erase(key_of(setting));
  } catch (const std::runtime_error& error) {
    loaded_files.erase(key_of(setting));
    // What earlier calls left in memory must not fail this one.
    if (!is_used || !std::string_view(error.what()).starts_with(process::past_memory_limit)) throw;
    call_function(setting, call, use);
  } catch (...) {
    loaded_files.erase(key_of(setting));
    throw;
  }
}

void end_idle_interpreters(const Setting* next) {
  constexpr double most_idle_seconds = 120;
  std::erase_if(loaded_files, [&](const auto& entry) {
    const Loaded& loaded = entry.second;
    return (loaded.has_devices && (next == nullptr || entry.first != key_of(*next))) ||
           seconds_since(loaded.last_use) > most_idle_seconds;
  });
}

}  // namespace figlearn::host
