// Prints the seconds of each of several fits by the installed library, for the Python package to be set
// beside. usage: bench_library DOUBLES COLUMNS METHOD FITS
#include <fmt/format.h>

#include <chrono>
#include <figlearn/figlearn.hpp>
#include <fstream>
#include <stdexcept>

int main(int argc, char** argv) try {
  if (argc != 5) throw std::invalid_argument("usage: bench_library DOUBLES COLUMNS METHOD FITS");
  figlearn::Matrix signals{0, std::stoul(argv[2]), {}};
  std::ifstream file(argv[1], std::ios::binary);
  for (double value = 0; file.read(reinterpret_cast<char*>(&value), sizeof value);)
    signals.values.push_back(value);
  signals.rows = signals.values.size() / signals.columns;
  for (int fits = std::stoi(argv[4]); fits > 0; --fits) {
    const auto start = std::chrono::steady_clock::now();
    figlearn::fit(signals, argv[3]);
    fmt::print("{}\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "bench_library: {}\n", error.what());
  return 2;
}
