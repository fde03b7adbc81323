#include "exchange.hpp"

#include <cmath>

#include "base/process/channel.hpp"

namespace figlearn::python {
namespace {

// NOLINTNEXTLINE(misc-no-recursion): an answer is a few levels deep.
void spell_out_non_finite(Json& value) {
  if (value.is_structured()) {
    for (Json& item : value) spell_out_non_finite(item);
  } else if (value.is_number_float() && !std::isfinite(value.get<double>())) {
    value = {{"$real", std::to_string(value.get<double>())}};
  }
}

}  // namespace

std::optional<Exchange> Exchange::receive(int socket) {
  const std::optional<std::string> count = process::receive_bytes(socket);
  if (!count) return std::nullopt;
  Exchange exchange;
  exchange.socket_ = socket;
  exchange.received_.resize(std::stoul(*count) + 1);
  for (std::string& frame : exchange.received_) {
    std::optional<std::string> bytes = process::receive_bytes(socket);
    if (!bytes) return std::nullopt;
    frame = std::move(*bytes);
  }
  exchange.call_ = Json::parse(exchange.received_.back());
  exchange.received_.pop_back();
  return exchange;
}

const std::string& Exchange::bytes(const Json& value) const {
  return value.is_string() ? value.get_ref<const std::string&>() : received_.at(value.at("$bytes"));
}

Eigen::Map<const Matrix> Exchange::matrix(const Json& value) const {
  const Index rows = value.at(0);
  const Index columns = value.at(1);
  const std::string& block = bytes(value.at(2));
  if (block.size() != rows * columns * sizeof(double)) throw std::logic_error("a matrix of the wrong size");
  return {reinterpret_cast<const double*>(block.data()), rows, columns};
}

Json Exchange::attach(Matrix matrix) {
  Json reference = Json::array({matrix.rows(), matrix.cols(), {{"$bytes", attached_.size()}}});
  attached_.push_back(std::move(matrix));
  return reference;
}

void Exchange::answer(const std::string& kind, Json value) {
  spell_out_non_finite(value);
  const std::string text =
      Json::array({kind, std::move(value)}).dump(-1, ' ', false, Json::error_handler_t::replace);
  process::send_bytes(socket_, std::to_string(attached_.size()));
  for (; !attached_.empty(); attached_.pop_front()) {
    const std::span values = values_of(attached_.front());
    process::send_bytes(socket_, {reinterpret_cast<const char*>(values.data()), values.size_bytes()});
  }
  process::send_bytes(socket_, text);
}

}  // namespace figlearn::python
