#include "report/remarks.hpp"

#include <algorithm>
#include <map>

#include "base/text.hpp"

namespace figlearn {
namespace {

/// By method and whole text. A million rows share few texts, so those are handled after the counting.
std::vector<Remark> count_texts(const TrialSet& trials, std::uint32_t Row::*text) {
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::size_t> places;
  std::vector<Remark> remarks;
  for (const Row* row : trials.rows()) {
    if (row->*text == 0) continue;
    const auto [place, is_new] =
        places.try_emplace({row->trial.choices[method_axis], row->*text}, remarks.size());
    if (is_new) remarks.push_back({"", row, 0});
    ++remarks[place->second].count;
  }
  return remarks;
}

std::vector<Remark> commonest_first(std::vector<Remark> remarks) {
  std::ranges::stable_sort(remarks, std::greater(), &Remark::count);
  return remarks;
}

}  // namespace

std::vector<Remark> count_failures(const TrialSet& trials) {
  std::vector<Remark> remarks = count_texts(trials, &Row::error);
  for (Remark& remark : remarks) remark.text = trials.results().error(*remark.first);
  return commonest_first(std::move(remarks));
}

std::vector<Remark> count_warnings(const TrialSet& trials) {
  std::map<std::pair<std::uint32_t, std::vector<std::string>>, std::size_t> places;
  std::vector<Remark> remarks;
  for (const Remark& whole : count_texts(trials, &Row::warnings)) {
    for (const std::string& line : split(trials.results().warnings(*whole.first), '\n')) {
      const std::vector<std::string> words = words_without(line, "0123456789");
      const auto [place, is_new] =
          places.try_emplace({whole.first->trial.choices[method_axis], words}, remarks.size());
      if (is_new) remarks.push_back({line, whole.first, 0});
      remarks[place->second].count += whole.count;
    }
  }
  return commonest_first(std::move(remarks));
}

}  // namespace figlearn
