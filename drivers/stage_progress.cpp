#include "stage_progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

namespace figlearn {

void StageProgress::begin(const std::string& stage) {
  Progress& progress = progress_.emplace(stage);
  if (isatty(STDERR_FILENO) == 0) progress.note(stage);
}

void StageProgress::step(double fraction) {
  if (progress_) progress_->show(fraction);
}

void StageProgress::count_rows(std::size_t rows) {
  if (progress_ && progress_->due()) progress_->show(0, fmt::format("{} rows", rows));
}

}  // namespace figlearn
