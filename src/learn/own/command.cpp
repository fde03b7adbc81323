#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "base/errors.hpp"
#include "base/process/memory.hpp"
#include "base/process/spawn.hpp"
#include "data/plain_matrix.hpp"
#include "data/text/cell.hpp"
#include "host/runner.hpp"
#include "learn/own/methods.hpp"
#include "learn/own/placeholders.hpp"

namespace figlearn {
namespace {

namespace fs = std::filesystem;

/// Of any file that a command writes, and of its scratch folder: room for the data several times over.
std::uintmax_t most_bytes(const Matrix& rows) {
  return 500'000'000 + 200 * (rows.size() + rows.cols() * rows.cols());
}

Matrix read_matrix(const fs::path& scratch, const std::string& name, Index n) {
  return read_square_matrix(placeholder_file(scratch, name), n, "{" + name + "}");
}

std::optional<double> read_figure(const fs::path& scratch, const std::string& name, Range range) {
  if (!fs::exists(placeholder_file(scratch, name))) return std::nullopt;
  const double value = read_single_number(placeholder_file(scratch, name), "{" + name + "}");
  if (value < range.low || value > range.high)
    throw std::runtime_error(fmt::format("{{{}}} cannot be {}", name, value));
  return value;
}

Estimate read_outputs(const fs::path& scratch, Index n, const Parameters& parameters) {
  if (!fs::exists(placeholder_file(scratch, "weights")))
    throw std::runtime_error("the command wrote no {weights}");
  const Matrix weights = read_matrix(scratch, "weights", n);
  const bool has_chosen = fs::exists(placeholder_file(scratch, "adjacency"));
  Estimate estimate =
      estimate_from(weights, has_chosen ? std::optional(read_matrix(scratch, "adjacency", n)) : std::nullopt);
  if (!has_chosen && uses_placeholder(parameters, "adjacency") && estimate.adjacency.sum() == n * (n - 1)) {
    estimate.warnings.emplace_back(
        "The command names {adjacency} but did not write it, and no weight is zero, so every pair is an "
        "edge.");
  }
  estimate.seconds = read_figure(scratch, "seconds", non_negative);
  estimate.expected_precision = read_figure(scratch, "expected_precision", probability);
  return estimate;
}

Estimate run_command(host::Runner& runner, const Problem& problem, const Parameters& parameters) {
  const host::Setting& setting = *problem.setting;
  const Matrix& rows = *problem.rows;
  const fs::path scratch = runner.make_scratch(setting);
  {
    const Descriptor file(placeholder_file(scratch, "signals"), O_WRONLY | O_CREAT | O_EXCL);
    write_csv_matrix(*problem.names, rows, [&](std::string_view text) {
      file.write(text);
      setting.tick();
    });
  }
  runner.start(command_arguments(parameters, scratch, setting.seed), setting, most_bytes(rows));
  runner.await(setting);
  const host::Outcome outcome = runner.finish();
  if (outcome.may_be_preempted) host::await_preemption(setting.tick);
  if (!outcome.failure.empty()) throw std::runtime_error("the command " + outcome.failure);
  process::enforce_memory_limit(outcome.peak_memory, setting.most_memory);
  Estimate estimate = read_outputs(scratch, rows.cols(), parameters);
  estimate.seconds = estimate.seconds.value_or(outcome.seconds);
  estimate.peak_memory = outcome.peak_memory;
  return estimate;
}

void check_program(const Parameters& parameters, const fs::path& folder) {
  const std::string name = command_arguments(parameters).front();
  if (process::find_program(name, folder)) return;
  const char* fix = fs::is_regular_file(folder / name)
                        ? "write ./ before it and make it executable, or name its interpreter first"
                    : name.find(' ') != std::string::npos
                        ? "give each argument as a text of its own, as in [\"python3\", \"fit.py\"]"
                        : "it is neither on PATH nor in the spec's folder";
  throw InputError(
      fmt::format("command names the program {}, which cannot be run; {}", tables::in_quotes(name), fix));
}

/// Like a function's, it is no part of the method.
bool is_interpreter(const fs::path& program) {
  std::string name = program.filename();
  name.erase(name.find_last_not_of("0123456789.") + 1);
  return tables::is_one_of(
      name, {"python", "rscript", "julia", "matlab", "octave", "sh", "bash", "perl", "java", "env"});
}

/// The arguments that name a file, alone or as in --config=FILE.
std::vector<std::string> files_in_command(const Parameters& parameters, const fs::path& folder) {
  std::vector<std::string> files;
  for (const std::string& argument : command_arguments(parameters)) {
    for (const std::string& name : {argument, argument.substr(argument.find('=') + 1)}) {
      std::error_code ignored;
      if (fs::is_regular_file(folder / name, ignored) && !is_interpreter(name)) files.push_back(name);
    }
  }
  return files;
}

}  // namespace

Method command_method(const fs::path& spec_folder) {
  const fs::path folder = fs::absolute(spec_folder.empty() ? "." : spec_folder);
  const auto fit = [runner = std::make_shared<host::Runner>()](const Problem& problem,
                                                               const Parameters& parameters, Monitor&) {
    const std::unique_ptr<host::Runner, void (*)(host::Runner*)> cleans_up(
        runner.get(), [](host::Runner* done) { done->clean_up(); });
    runner->start_trial(*problem.setting);
    try {
      return run_command(*runner, problem, parameters);
    } catch (const std::runtime_error& error) {
      throw runner->output().with_last_words(error);
    }
  };
  return {
      .name = "command",
      .help = "any program; every further key is an option for it",
      .options = {texts_option(
          "command",
          "the program and its arguments, such as [\"python3\", \"fit.py\", \"{signals}\", \"{weights}\"]")},
      .fit = fit,
      // Nothing is known of it, but an interpreter takes about a second to start.
      .cost =
          [](std::size_t n, const Parameters&) {
            return Cost{1 + 1e-7 * n * n * n, 100.0 * n * n};
          },
      .reads = Reads::table,
      .check = [](const Parameters& parameters) { command_arguments(parameters); },
      .check_machine = [folder](const Parameters& parameters) { check_program(parameters, folder); },
      .files = [folder](const Parameters& parameters) { return files_in_command(parameters, folder); }};
}

}  // namespace figlearn
