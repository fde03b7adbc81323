// Diffuses noise on a ring of six nodes, and prints the edges that the library finds.
#include <unistd.h>

#include <figlearn/figlearn.hpp>
#include <iostream>
#include <random>
#include <set>
#include <stdexcept>
#include <string>

std::set<std::string> environment() {
  std::set<std::string> variables;
  for (char** entry = environ; *entry != nullptr; ++entry) variables.insert(*entry);
  return variables;
}

int main() {
  constexpr std::size_t nodes = 6;
  figlearn::Matrix signals{5000, nodes, {}};
  std::mt19937 bits(1);
  std::uniform_real_distribution<double> noise(-1, 1);
  for (std::size_t row = 0; row < signals.rows; ++row) {
    std::vector<double> heat(nodes);
    for (double& value : heat) value = noise(bits);
    for (std::size_t i = 0; i < nodes; ++i) {
      signals.values.push_back(0.7 * heat[i] +
                               0.15 * (heat[(i + 1) % nodes] + heat[(i + nodes - 1) % nodes]));
    }
  }

  const std::set<std::string> before = environment();
  const figlearn::Matrix adjacency = figlearn::fit(signals).adjacency();
  if (environment() != before) return 2;
  for (std::size_t i = 0; i < nodes; ++i) {
    for (std::size_t j = i + 1; j < nodes; ++j) {
      if (adjacency(i, j) != 0) std::cout << i << '-' << j << '\n';
    }
  }

  // An error must cross the library's boundary as its documented type.
  try {
    figlearn::fit(signals, "no such method");
  } catch (const std::invalid_argument&) {
    return 0;
  }
  return 1;
}
