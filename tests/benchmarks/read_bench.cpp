// How fast CSV is read, beside getline and strtod, and whether memory grows with the rows.
//
// usage: bench_read [FIGLEARN]    with the program's path, `learn` is measured as a whole too
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <fstream>
#include <functional>
#include <random>

#include "base/progress.hpp"
#include "data/table.hpp"

namespace figlearn {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t sensors = 45;

struct Style {
  const char* name;
  /// For one cell, with the separator before it.
  const char* format;
  char decimal;
  const char* line_end;
};

constexpr Style plain{"two decimals", ",{:.2f}", '.', "\n"};
constexpr Style other_styles[] = {{"17 digits", ",{:.16e}", '.', "\n"},
                                  {"semicolons, decimal commas, CRLF", ";{:.2f}", ',', "\r\n"},
                                  {"every cell quoted", ",\"{:.2f}\"", '.', "\n"}};

void write_table(const fs::path& path, const Style& style, double megabytes) {
  std::ofstream file(path, std::ios::binary);
  std::mt19937_64 random(1);
  std::normal_distribution<double> noise;
  file << "date";
  for (std::size_t i = 0; i < sensors; ++i) file << style.format[0] << "sensor" << i;
  for (std::size_t bytes = 0; static_cast<double>(bytes) < megabytes * 1e6;) {
    std::string line = std::string(style.line_end) + "2024-01-31";
    double anomaly = 0;
    for (std::size_t i = 0; i < sensors; ++i) {
      anomaly = 0.7 * anomaly + noise(random);
      line += fmt::format(fmt::runtime(style.format), 285 + anomaly);
    }
    std::ranges::replace(line, '.', style.decimal);
    file << line;
    bytes += line.size();
  }
}

double sum_with_reader(const fs::path& path) {
  const std::unique_ptr<TableReader> table = open_table(path);
  double sum = 0;
  for (std::vector<double> row(table->info().nodes.size()); table->next(row);) {
    for (const double value : row) sum += value;
  }
  return sum;
}

double sum_with_strtod(const fs::path& path) {
  std::ifstream file(path);
  std::string line;
  std::getline(file, line);
  double sum = 0;
  while (std::getline(file, line)) {
    for (char* at = line.data() + line.find(','); *at == ',';) sum += std::strtod(at + 1, &at);
  }
  return sum;
}

/// The best of three, from the page cache. The reader has one thread, and CPU time is steadier than the
/// clock.
double megabytes_a_second(const fs::path& path, double (*read)(const fs::path&), double& sum) {
  double seconds = INFINITY;
  for (int run = 0; run < 3; ++run) {
    const std::clock_t start = std::clock();
    sum = read(path);
    seconds = std::min(seconds, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  }
  return static_cast<double>(fs::file_size(path)) / 1e6 / seconds;
}

/// Runs `work` in a process of its own, so that the peak is its alone.
void report_peak_memory(std::string_view what, const fs::path& table, const std::function<void()>& work) {
  std::fflush(stdout);
  const Clock::time_point start = Clock::now();
  const pid_t child = fork();
  if (child == 0) {
    work();
    _exit(0);
  }
  int status = 1;
  rusage usage{};
  if (child < 0 || wait4(child, &status, 0, &usage) < 0 || status != 0)
    throw std::runtime_error(fmt::format("{} failed", what));
  fmt::print("{:<18} {:4.0f} MB of CSV: peak memory {:5.1f} MB, {:.2f} s\n", what,
             static_cast<double>(fs::file_size(table)) / 1e6,
             static_cast<double>(usage.ru_maxrss) * 1024 / 1e6, seconds_since(start));
}

void run_read_benchmark(const fs::path& folder, const char* program) {
  const fs::path table = folder / "table.csv";
  const fs::path model = folder / "model.h5";
  for (const double megabytes : {10, 100}) {
    write_table(table, plain, megabytes);
    report_peak_memory("the reader", table, [&] { sum_with_reader(table); });
    if (program == nullptr) continue;
    report_peak_memory("figlearn learn", table, [&] {
      const bool quiet =
          freopen("/dev/null", "w", stdout) != nullptr && freopen("/dev/null", "w", stderr) != nullptr;
      if (quiet) execl(program, program, "learn", table.c_str(), "-o", model.c_str(), "--force", nullptr);
      _exit(1);
    });
  }
  double expected = 0;
  double found = 0;
  const double baseline = megabytes_a_second(table, sum_with_strtod, expected);
  const double speed = megabytes_a_second(table, sum_with_reader, found);
  if (found != expected) throw std::runtime_error("the reader and strtod disagree");
  fmt::print("\n100 MB, {} columns\n{:<34} {:5.0f} MB/s\n", sensors, "getline and strtod, two decimals",
             baseline);
  fmt::print("{:<34} {:5.0f} MB/s, {:.1f} times that\n", plain.name, speed, speed / baseline);
  for (const Style& style : other_styles) {
    write_table(table, style, 100);
    fmt::print("{:<34} {:5.0f} MB/s\n", style.name, megabytes_a_second(table, sum_with_reader, found));
  }
}

}  // namespace
}  // namespace figlearn

int main(int argc, char** argv) {
  std::string folder = std::filesystem::temp_directory_path() / "figlearn-read-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) return 1;
  int status = 0;
  try {
    figlearn::run_read_benchmark(folder, argc > 1 ? argv[1] : nullptr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    status = 1;
  }
  std::filesystem::remove_all(folder);
  return status;
}
