#include "stage_progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

namespace figlearn {

void StageProgress::begin(const std::string& stage) {
  stage_ = stage;
  first_ = reached_ = 0;
  Progress& progress = progress_.emplace(stage);
  if (isatty(STDERR_FILENO) == 0) progress.note(stage);
}

void StageProgress::start_over() {
  first_.reset();
  reached_ = 0;
  progress_.emplace(stage_ + ", in full");
}

void StageProgress::step(double fraction) {
  if (!first_) first_ = std::min(fraction, 0.99);
  reached_ = std::max(reached_, (fraction - *first_) / (1 - *first_));
  if (progress_) progress_->show(reached_);
}

void StageProgress::count_rows(std::size_t rows) {
  if (progress_ && progress_->due()) progress_->show(0, fmt::format("{} rows", rows));
}

}  // namespace figlearn
