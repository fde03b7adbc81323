// usage: library_client METHOD COLUMNS [MARK]
// Prints the weights that the library learns from standard input, where each row is a time and its values.

#include <iomanip>
#include <iostream>

#include "figlearn/figlearn.hpp"

int main(int count, char** arguments) try {
  figlearn::FitOptions options;
  options.method = arguments[1];
  options.table.missing.assign(arguments + 3, arguments + count);
  figlearn::Matrix signals{0, std::stoul(arguments[2]), {}};
  for (std::string word; std::cin >> word; ++signals.rows) {
    options.table.times.push_back(word);
    for (std::size_t j = 0; j < signals.columns && std::cin >> word; ++j)
      signals.values.push_back(std::stod(word));
  }
  for (const double weight : figlearn::fit_with_options(signals, options).weights().values)
    std::cout << std::setprecision(17) << weight << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
