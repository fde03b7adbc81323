#pragma once

#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "linalg/matrix.hpp"

// The messages between a rank and an interpreter. docs/own-code.md describes their bytes.
namespace figlearn::host::wire {

std::string text(std::string_view value);
std::string number(double value);
std::string integer(std::string_view digits);
std::string flag(bool value);
/// Of encoded values.
std::string list(const std::vector<std::string>& values);
/// The matrix's own bytes follow it.
std::string head_of_matrix(const Matrix& value);
/// Of names and encoded values.
std::string message(const std::vector<std::pair<std::string, std::string>>& fields);

struct Field {
  std::string name;
  std::variant<double, std::string, Matrix> value;
};

/// `read` fills a buffer, or throws. Throws std::runtime_error at a matrix of more than `most_values`.
std::vector<Field> read_message(const std::function<void(void* buffer, std::size_t size)>& read,
                                Index most_values);

}  // namespace figlearn::host::wire
