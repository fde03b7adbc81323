// libFuzzer's entry point. run.sh builds it, and HARNESS names the function of harnesses.hpp to run.
#include <cstdint>
#include <cstdlib>
#include <map>

#include "fuzz/harnesses.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace figlearn::fuzz;
  static const std::map<std::string, bool (*)(std::string_view)> harnesses{
      {"text", text},         {"arrays", arrays},   {"edges", edges}, {"workbooks", workbooks},
      {"archives", archives}, {"pickles", pickles}, {"times", times}, {"long_tables", long_tables}};
  static const char* const name = std::getenv("HARNESS");
  harnesses.at(name != nullptr ? name : "text")({reinterpret_cast<const char*>(bytes), size});
  return 0;
}
