#include "store/unpacking.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "data/csv_text.hpp"
#include "data/text/cell.hpp"

namespace figlearn {
namespace {

namespace fs = std::filesystem;

/// The files of a source, from the spec's folder: its table or edge list, and then any true graph.
std::vector<std::string> data_files_of(const Choice& source) {
  if (contents_id(source) == 0) return {};
  if (!is_dataset(source)) return {source.parameters.word("file")};
  const fs::path table = source.parameters.word("path");
  return {table, (table.parent_path() / source.parameters.word("truth")).lexically_normal()};
}

/// So deep that every "../" of the spec stays inside.
fs::path home_of_spec(const Plan& plan, const Experiment& experiment) {
  std::ptrdiff_t depth = 0;
  const auto allow_for = [&](const std::string& name) {
    const fs::path path = fs::path(name).lexically_normal();
    depth = std::max(depth, std::count(path.begin(), path.end(), ".."));
  };
  for (const auto& file : named_files(plan, experiment)) allow_for(file.first);
  for (const Choice& source : plan.axes[graph_axis]) {
    for (const std::string& file : data_files_of(source)) allow_for(file);
  }
  fs::path home;
  for (; depth > 0; --depth) home /= "sweep";
  return home;
}

/// The names in a results file may be anyone's.
void add_unpacked(Unpacked& unpacked, const fs::path& name, const Experiment::File& file) {
  constexpr std::size_t longest_name = 200;
  const fs::path path = name.lexically_normal();
  const auto is_unfit = [&](const fs::path& part) {
    const std::string& text = part.native();
    return text.empty() || text == "." || text == ".." || text.size() > longest_name ||
           text.find('\0') != std::string::npos;
  };
  const auto lies_in = [](const fs::path& inner, const fs::path& outer) {
    return inner.native().starts_with(outer.native() + '/');
  };
  const auto clashes = [&](const auto& other) {
    return other.first == path ? other.second.bytes != file.bytes
                               : lies_in(path, other.first) || lies_in(other.first, path);
  };
  if (path.empty() || path.is_absolute() || std::any_of(path.begin(), path.end(), is_unfit) ||
      std::ranges::any_of(unpacked.files, clashes))
    throw InputError(fmt::format("holds a file {}, which has no place inside one folder",
                                 tables::in_quotes(name.string())));
  unpacked.files.emplace(path, file);
}

void add_code(const Results& results, const fs::path& home, Unpacked& unpacked) {
  const Experiment& experiment = results.header().experiment;
  const auto named = named_files(results.plan(), experiment);
  // Where a file has several versions, the last that made any trial takes its place.
  Code chosen(named.begin(), named.end());
  for (const Choice* choice : results.used_code()) {
    for (const auto& [name, version] : choice->code) chosen[name] = version;
  }
  for (const auto& [name, version] : named) {
    const std::string quoted = tables::in_quotes(name);
    const auto file = experiment.files.find(version);
    if (file == experiment.files.end()) {
      unpacked.notes.push_back(
          quoted + " is missing: it was too large to keep, or an earlier release made the results.");
      continue;
    }
    const bool is_absolute = fs::path(name).is_absolute();
    fs::path path =
        (is_absolute ? "absolute" / fs::path(name).lexically_normal().relative_path() : home / name)
            .lexically_normal();
    if (version != chosen.at(name)) {
      path = fs::path("other-versions") / format_id(whole_number(version, 16).value_or(0)) / path;
      unpacked.notes.push_back(fmt::format("The results hold another version of {}: {}.", quoted,
                                           tables::in_quotes(path.string())));
    } else if (is_absolute) {
      unpacked.notes.push_back(
          fmt::format("The spec names {} by its full path; point it to the copy under absolute/.", quoted));
    }
    add_unpacked(unpacked, path, file->second);
  }
}

std::string environment_text(const SweepHeader& header) {
  std::string text;
  for (const char* name : {"version", "commit", "libraries"}) {
    if (header.provenance.contains(name))
      text += fmt::format("# figlearn's {}: {}\n", name, header.provenance.at(name));
  }
  for (const std::string& environment : header.experiment.environments) text += "\n# " + environment + '\n';
  return text;
}

std::set<std::string> dataset_lines(const Plan& plan) {
  std::set<std::string> lines;
  for (const Choice& source : plan.axes[graph_axis]) {
    std::vector<std::string> cells = data_files_of(source);
    if (cells.empty()) continue;
    cells.resize(2);
    for (const char* name : {"checksum", "nodes", "length"})
      cells.push_back(source.parameters.has(name) ? to_text(source.parameters.at(name)) : "");
    std::ranges::transform(cells, cells.begin(), csv_text);
    lines.insert(join(cells, ",") + '\n');
  }
  return lines;
}

/// Under another name if one of the user's files has this one. Returns the name.
std::string add_list(Unpacked& unpacked, std::string name, const std::string& text) {
  while (unpacked.files.contains(name)) name.insert(0, "figlearn-");
  add_unpacked(unpacked, name, {text});
  return name;
}

}  // namespace

Unpacked unpack_experiment(const Results& results) {
  const SweepHeader& header = results.header();
  if (!header.provenance.contains("spec")) throw InputError("holds no spec");
  const fs::path home = home_of_spec(header.plan, header.experiment);
  Unpacked unpacked{{}, home / fs::path(header.experiment.spec_name).filename(), {}};
  add_unpacked(unpacked, unpacked.spec, {header.provenance.at("spec")});
  add_code(results, home, unpacked);
  unpacked.notes.push_back(add_list(unpacked, "environment.txt", environment_text(header)) +
                           " lists the versions that made the results.");
  if (const auto lines = dataset_lines(header.plan); !lines.empty()) {
    const std::string text = "path,truth,checksum,nodes,rows\n" + join({lines.begin(), lines.end()}, "");
    unpacked.notes.push_back(
        fmt::format("{} lists {}, which the results do not hold; put each at its path from the spec.",
                    add_list(unpacked, "datasets.csv", text), counted(lines.size(), "data set")));
  }
  return unpacked;
}

void write_unpacked(const Unpacked& unpacked, const fs::path& folder) {
  for (const auto& file : unpacked.files) {
    fs::path place = folder;
    for (const fs::path& part : file.first) {
      std::error_code absent;
      const fs::file_status status = fs::symlink_status(place /= part, absent);
      if (fs::exists(status) && (place == folder / file.first || !fs::is_directory(status)))
        throw InputError(place.string() + ": is in the way; unpack into a new or empty folder");
    }
  }
  for (const auto& [name, file] : unpacked.files) {
    const fs::path path = folder / name;
    std::error_code error;
    fs::create_directories(path.parent_path(), error);
    if (error)
      throw InputError(
          fmt::format("{}: cannot be a folder: {}", path.parent_path().string(), error.message()));
    OutputFile output(path, Overwrite::refuse);
    output.write(file.bytes);
    output.commit();
    if (file.is_executable) fs::permissions(path, fs::perms::owner_exec, fs::perm_options::add);
  }
}

}  // namespace figlearn
