#pragma once

#include "arguments.hpp"
#include "table/study.hpp"

namespace figlearn {

/// The flags that `learn` and `compare` share. `files` must stay in place until they have been parsed.
inline void declare_design(Arguments& arguments, StudyFiles& files) {
  arguments.add("--group", files.group, "The column that names each row's subject, run or site")
      .named("COLUMN");
  arguments.add("--covariates", files.covariates, "Columns of numbers or names whose effects are taken out")
      .named("COLUMN,...")
      .comma_separated();
}

}  // namespace figlearn
