#pragma once

#include <vector>

#include "learn/figlearn/halves.hpp"
#include "learn/figlearn/start.hpp"

namespace figlearn::wasserstein {

/// h = softplus ∘ network, in double precision, with one row of every layer for each eigenvalue.
class PlainNetwork final : public FilterHalf {
 public:
  explicit PlainNetwork(Network start);

  FilterState aim_at(const Projection& projection) override;
  FilterState step(double rate) override;
  Response response() override;
  void keep() override { kept_ = network_; }
  void restore() override { network_ = kept_; }

  const Network& network() const { return network_; }

 private:
  FilterState evaluate();

  Network network_;
  Network kept_;
  Array wanted_;
  /// The input of each layer, and then the network's output.
  std::vector<Matrix> values_;
  Array gains_;
  Array slopes_;
};

}  // namespace figlearn::wasserstein
