#include "host/wire.hpp"

#include <fmt/format.h>

#include <cstdint>

#include "base/text.hpp"

namespace figlearn::host::wire {
namespace {

template <typename Plain>
std::string raw(Plain value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

std::string count(std::size_t value) {
  return raw(static_cast<std::int32_t>(value));
}

std::string with_length(std::string_view value) {
  return count(value.size()).append(value);
}

struct Reader {
  const std::function<void(void*, std::size_t)>& read;

  [[noreturn]] static void refuse() {
    throw std::runtime_error("the interpreter's reply breaks the protocol");
  }

  template <typename Plain>
  Plain plain() const {
    Plain value{};
    read(&value, sizeof value);
    return value;
  }

  std::int32_t count_up_to(std::int32_t most) const {
    const auto value = plain<std::int32_t>();
    if (value < 0 || value > most) refuse();
    return value;
  }

  std::string text() const {
    std::string value(count_up_to(1 << 20), '\0');
    read(value.data(), value.size());
    return value;
  }

  Matrix matrix(Index most_values) const {
    const Index rows = count_up_to(INT32_MAX);
    const Index columns = count_up_to(INT32_MAX);
    if (rows * columns > most_values)
      throw std::runtime_error(
          fmt::format("the function returned {} × {} numbers, far too many", rows, columns));
    Matrix value(rows, columns);
    read(value.data(), values_of(value).size_bytes());
    return value;
  }
};

}  // namespace

std::string text(std::string_view value) {
  return 'T' + with_length(value);
}

std::string number(double value) {
  return 'N' + raw(value);
}

std::string integer(std::string_view digits) {
  return 'I' + with_length(digits);
}

std::string flag(bool value) {
  return 'B' + count(value ? 1 : 0);
}

std::string list(const std::vector<std::string>& values) {
  return 'L' + count(values.size()) + join(values, "");
}

std::string head_of_matrix(const Matrix& value) {
  return 'M' + count(value.rows()) + count(value.cols());
}

std::string message(const std::vector<std::pair<std::string, std::string>>& fields) {
  std::string bytes = count(fields.size());
  for (const auto& [name, value] : fields) bytes += with_length(name) + value;
  return bytes;
}

std::vector<Field> read_message(const std::function<void(void*, std::size_t)>& read, Index most_values) {
  const Reader reader{read};
  std::vector<Field> fields(reader.count_up_to(1000));
  for (Field& field : fields) {
    field.name = reader.text();
    const char kind = reader.plain<char>();
    if (kind == 'N') {
      field.value = reader.plain<double>();
    } else if (kind == 'T') {
      field.value = reader.text();
    } else if (kind == 'M') {
      field.value = reader.matrix(most_values);
    } else {
      Reader::refuse();
    }
  }
  return fields;
}

}  // namespace figlearn::host::wire
