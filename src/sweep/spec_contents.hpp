#pragma once

#include <map>
#include <set>

#include "sweep/contents_cache.hpp"

namespace figlearn {

/// Reads the files of a spec's sources, each once, and names the choices by what they hold.
class ContentsReader {
 public:
  ContentsReader(std::filesystem::path folder, ContentsCache& cache)
      : folder_(std::move(folder)), cache_(cache) {}

  /// Sets the key, and the parameters `checksum`, `nodes` and, for recorded signals, `length`. So the files
  /// may move, but not change. Throws InputError, starting with an option's name.
  void identify(Choice& choice);

  /// What the readers guessed or passed over. Files with the same note share a line, and the lines are few.
  std::vector<std::string> notes() const;
  /// All that were read, also those whose contents count only once.
  const std::set<std::filesystem::path>& files() const { return files_; }

 private:
  struct Summary {
    std::uint64_t checksum;
    Index nodes;
    Index length;
    std::size_t sparse_edges;
  };

  std::filesystem::path folder_;
  ContentsCache& cache_;
  std::map<std::uint64_t, Summary> summaries_;
  std::map<std::string, std::set<std::string>> files_by_note_;
  std::set<std::filesystem::path> files_;
};

}  // namespace figlearn
