#pragma once

#include <nlohmann/json.hpp>

#include <deque>
#include <optional>
#include <string>

#include "linalg/matrix.hpp"

namespace figlearn::python {

using Json = nlohmann::json;

/// One call from Python, and the answers to it. figlearn/_channel.py is the other side.
///
/// A message is a run of frames: the number of its blocks of bytes in digits, each block, and a JSON text. A
/// frame is its length in eight bytes, and then its contents. In the JSON, {"$bytes": k} is the k-th block,
/// {"$real": "nan"} is a number that is not finite, and a matrix is [rows, columns, bytes].
class Exchange {
 public:
  /// Waits for a call. Nothing if the caller has gone.
  static std::optional<Exchange> receive(int socket);

  /// The call's `function`, its `arguments` and the caller's working `folder`.
  const Json& call() const { return call_; }
  const Json& argument(std::size_t place) const { return call_.at("arguments").at(place); }

  /// These two refer to the call. A text also counts as bytes.
  const std::string& bytes(const Json& value) const;
  Eigen::Map<const Matrix> matrix(const Json& value) const;

  /// Keeps the matrix for the next answer, and returns what stands for it there.
  Json attach(Matrix matrix);
  /// Text that is not UTF-8, as in some paths, gets U+FFFD.
  void answer(const std::string& kind, Json value);

 private:
  int socket_ = -1;
  Json call_;
  std::vector<std::string> received_;
  std::deque<Matrix> attached_;
};

}  // namespace figlearn::python
