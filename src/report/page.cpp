#include "report/page.hpp"

#include <stdexcept>

#include "base/version.hpp"
#include "report/comparison_data.hpp"
#include "report/model_data.hpp"
#include "report/page_template.hpp"
#include "report/sweep_data.hpp"

namespace figlearn {
namespace {

std::string page_with(Json data, const std::string& title) {
  require_vega();
  const PageTemplate parts = page_template().value_or(PageTemplate{});
  data["title"] = title;
  std::string page(parts.before_data);
  // With no "<" left in it, no text can end the script element that holds the data.
  for (const char byte : data.dump(-1, ' ', false, Json::error_handler_t::replace)) {
    page += byte == '<' ? std::string_view("\\u003c") : std::string_view(&byte, 1);
  }
  return page.append(parts.after_data);
}

}  // namespace

void require_vega() {
  if (page_template()) return;
  throw std::runtime_error(
      "this build cannot write pages, since it was made without Vega. Install libjs-vega, or give CMake "
      "-DFIGLEARN_VEGA_DIR=FOLDER with a folder that holds vega.min.js, and build again");
}

std::string sweep_page(const TrialSet& trials, const std::string& title,
                       const std::optional<TuningRequest>& tuning) {
  return page_with(sweep_data(trials, tuning), title);
}

std::string model_page(const ModelFile& file, const std::string& title) {
  return page_with(model_data(file), title);
}

std::string comparison_page(const Comparison& comparison, double fdr, const Coordinates& coordinates,
                            const std::vector<std::string>& columns,
                            const std::vector<std::pair<std::string, std::string>>& provenance,
                            const std::string& title) {
  Json data = comparison_data(comparison, fdr, coordinates, columns);
  for (const auto& [name, text] : provenance) data["provenance"].push_back(named_text(name, text));
  data["provenance"].push_back(named_text("version", program_version()));
  return page_with(std::move(data), title);
}

}  // namespace figlearn
