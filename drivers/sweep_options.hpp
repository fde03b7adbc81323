#pragma once

#include "arguments.hpp"

namespace figlearn {

/// The arguments that name a spec and pick trials from it.
struct SweepOptions {
  std::filesystem::path spec;
  std::vector<std::string> only;
  std::string shard;

  void declare(Arguments& arguments) {
    arguments.add("SPEC", spec, "The sweep, in TOML").required();
    arguments.add("--only", only, "Take only the trials with this value in a column; may be repeated")
        .named("COLUMN=VALUE");
    arguments.add("--shard", shard, "Take only part I of N, counting from 0").named("I/N");
  }
};

}  // namespace figlearn
