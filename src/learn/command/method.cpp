#include "learn/command/method.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <memory>
#include <thread>

#include "base/errors.hpp"
#include "base/process/runner.hpp"
#include "base/process/spawn.hpp"
#include "data/plain_matrix.hpp"
#include "data/text/cell.hpp"
#include "data/text/encoding.hpp"
#include "graph/pairs.hpp"
#include "learn/command/placeholders.hpp"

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

/// A pair takes the greater of its two entries.
Matrix undirected(const Matrix& entries) {
  return matrix_of_pairs(pairs_of(entries).max(pairs_of(entries.transpose())), entries.rows());
}

std::optional<double> read_figure(const fs::path& scratch, const std::string& name, Range range) {
  if (!fs::exists(placeholder_file(scratch, name))) return std::nullopt;
  const double value = read_single_number(placeholder_file(scratch, name), "{" + name + "}");
  if (value < range.low || value > range.high)
    throw std::runtime_error(fmt::format("{{{}}} cannot be {}", name, value));
  return value;
}

Estimate read_outputs(const fs::path& scratch, Index n) {
  if (!fs::exists(placeholder_file(scratch, "weights")))
    throw std::runtime_error("the command wrote no {weights}");
  const Matrix weights = read_matrix(scratch, "weights", n);
  const Matrix edges =
      fs::exists(placeholder_file(scratch, "adjacency")) ? read_matrix(scratch, "adjacency", n) : weights;
  Estimate estimate;
  estimate.weights = undirected(weights);
  estimate.adjacency = undirected((edges.array() != 0).cast<double>());
  estimate.seconds = read_figure(scratch, "seconds", non_negative);
  estimate.expected_precision = read_figure(scratch, "expected_precision", probability);
  return estimate;
}

/// The end of a command's errors, as one short line of UTF-8 with nothing for a terminal to obey.
std::string last_words(std::string_view errors) {
  constexpr std::size_t longest = 240;
  errors = tables::trimmed(errors);
  const bool is_cut = errors.size() > longest;
  if (is_cut) errors.remove_prefix(errors.size() - longest);
  while (is_cut && !errors.empty() && (errors.front() & 0xC0) == 0x80) errors.remove_prefix(1);
  std::string line = is_cut ? "…" : "";
  for (const char byte : tables::as_utf8(errors)) {
    const bool is_blank = static_cast<unsigned char>(byte) <= ' ' || byte == 0x7F;
    if (!is_blank || !line.ends_with(' ')) line += is_blank ? ' ' : byte;
  }
  return line;
}

Estimate fit_in_scratch(process::Runner& runner, const fs::path& scratch, const fs::path& folder,
                        const Problem& problem, const Parameters& parameters, Monitor& monitor) {
  const Matrix& rows = *problem.rows;
  {
    const Descriptor file(placeholder_file(scratch, "signals"), O_WRONLY | O_CREAT | O_EXCL);
    write_csv_matrix(*problem.names, rows, [&](std::string_view text) {
      file.write(text);
      monitor.step(0);
    });
  }
  const process::Outcome outcome =
      runner.run(command_arguments(parameters, scratch), folder, most_bytes(rows), [&] { monitor.step(0); });
  if (!outcome.failure.empty()) {
    // A scheduler's signal may reach the command before the rank. The trial is then to run again, not failed.
    if (outcome.was_asked_to_stop) std::this_thread::sleep_for(std::chrono::milliseconds(300));
    monitor.step(0);
    throw std::runtime_error("the command " + outcome.failure);
  }
  Estimate estimate = read_outputs(scratch, rows.cols());
  estimate.seconds = estimate.seconds.value_or(outcome.seconds);
  return estimate;
}

void check_program(const Parameters& parameters, const fs::path& folder) {
  const std::string name = command_arguments(parameters, {}).front();
  if (process::find_program(name, folder)) return;
  const char* fix = fs::is_regular_file(folder / name)
                        ? "write ./ before it and make it executable, or name its interpreter first"
                    : name.find(' ') != std::string::npos
                        ? "give each argument as a text of its own, as in [\"python3\", \"fit.py\"]"
                        : "it is neither on PATH nor in the spec's folder";
  throw InputError(
      fmt::format("command names the program {}, which cannot be run; {}", tables::in_quotes(name), fix));
}

/// The arguments that name a file, alone or as in --config=FILE.
std::vector<fs::path> files_in_command(const Parameters& parameters, const fs::path& folder) {
  std::vector<fs::path> files;
  for (const std::string& argument : command_arguments(parameters, {})) {
    for (const std::string& name : {argument, argument.substr(argument.find('=') + 1)}) {
      std::error_code ignored;
      if (fs::is_regular_file(folder / name, ignored)) files.push_back(folder / name);
    }
  }
  return files;
}

}  // namespace

Method command_method(const fs::path& spec_folder) {
  const fs::path folder = fs::absolute(spec_folder.empty() ? "." : spec_folder);
  const auto fit = [folder, runner = std::make_shared<process::Runner>()](
                       const Problem& problem, const Parameters& parameters, Monitor& monitor) {
    const fs::path scratch = runner->make_scratch();
    const std::unique_ptr<process::Runner, void (*)(process::Runner*)> cleans_up(
        runner.get(), [](process::Runner* done) { done->remove_scratch(); });
    try {
      return fit_in_scratch(*runner, scratch, folder, problem, parameters, monitor);
    } catch (const std::runtime_error& error) {
      const std::string words = last_words(runner->errors());
      throw std::runtime_error(error.what() + (words.empty() ? "" : "; it said: " + words));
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
      .takes_any_option = true,
      .check = [](const Parameters& parameters) { command_arguments(parameters, {}); },
      .check_machine = [folder](const Parameters& parameters) { check_program(parameters, folder); },
      .files = [folder](const Parameters& parameters) { return files_in_command(parameters, folder); }};
}

}  // namespace figlearn
