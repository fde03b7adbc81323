#pragma once

#include "host/setting.hpp"
#include "host/wire.hpp"

// Calls users' functions, in interpreters that this process keeps alive. One thread at a time may do so.
namespace figlearn::host {

/// Reads "FILE:NAME". An empty interpreter becomes the usual one of the file's language. Throws InputError,
/// starting with the key at fault.
Function parse_function(const std::string& reference, std::vector<std::string> interpreter);

/// Throws InputError likewise if the file or the interpreter is not on this machine. It starts nothing.
void check_presence(const Function& function, const std::filesystem::path& folder);

/// What a function is for.
struct Role {
  bool takes_signals = false;
  bool needs_seed = false;
  /// The names of what it may return, in the order of a tuple.
  std::vector<std::string> results;
  /// The names of the matrices that it may take. Parameters of other names take them in this order.
  std::vector<std::string> matrices = {};
};

/// Given by name to a function that has a parameter of that name, as the seed is.
using Offers = std::map<std::string, std::size_t>;

/// What a loaded file needs, as far as its language tells.
struct Needs {
  /// The files that it imported from the spec's folder.
  std::vector<std::string> files;
  /// The interpreter's version, and then a line for each package that it has.
  std::string packages;
};

/// Loads the file. Throws std::runtime_error if that fails, or if the options do not suit the signature.
Needs check_function(const Setting& setting, const Role& role, const Offers& offers);

struct Returned {
  std::map<std::string, decltype(wire::Field::value)> values;
  double seconds = 0;
  double peak_memory = 0;

  /// Takes that value out. Throws std::runtime_error if it is absent or of another shape.
  Matrix take_matrix(const std::string& name, Index rows, Index columns);
  /// Likewise, with zeros on the diagonal, and finite elsewhere.
  Matrix take_graph(const std::string& name, Index nodes);
};

struct Call {
  const Role& role;
  const Matrix* signals = nullptr;
  Offers offers = {};
  /// The size of the largest result that is expected.
  Index values = 0;
  /// One for each of the role's.
  std::vector<const Matrix*> matrices = {};
};

/// Hands `use` what the function returned. If either throws, the interpreter is ended.
void call_function(const Setting& setting, const Call& call, const std::function<void(Returned&)>& use);

/// Ends the interpreters that have long been unused, and all that hold a GPU but that of the next method, if
/// one is given.
void end_idle_interpreters(const Setting* next);

}  // namespace figlearn::host
