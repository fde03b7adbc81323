#pragma once

#include <string>

#include "model/study/comparison.hpp"
#include "report/tuning.hpp"
#include "store/model_file.hpp"

namespace figlearn {

/// Throws std::runtime_error, saying how to mend the build, if it found no Vega.
void require_vega();

/// A self-contained HTML page, which stays under 5 MB whatever the number of trials or nodes.
std::string sweep_page(const TrialSet& trials, const std::string& title,
                       const std::optional<TuningRequest>& tuning = {});
std::string model_page(const ModelFile& file, const std::string& title);
/// The coordinates, if there are any, are those of `columns`.
std::string comparison_page(const Comparison& comparison, double fdr, const Coordinates& coordinates,
                            const std::vector<std::string>& columns,
                            const std::vector<std::pair<std::string, std::string>>& provenance,
                            const std::string& title);

}  // namespace figlearn
