#include "command.hpp"

#include <algorithm>
#include <cstdio>
#include <new>

#include "base/text.hpp"

namespace figlearn {
namespace {

std::vector<CommandEntry>& registered_commands() {
  static std::vector<CommandEntry> entries;
  return entries;
}

}  // namespace

void say(const std::string& line) {
  std::fputs((printable(line) + "\n").c_str(), stderr);
}

ExitStatus report_faults(const std::function<ExitStatus()>& work) {
  try {
    return work();
  } catch (const InputError& error) {
    say(std::string("figlearn: ") + error.what());
    return ExitStatus::bad_input;
  } catch (const Stopped& stop) {
    say(stop.what());
    return ExitStatus::can_continue;
  } catch (const std::bad_alloc&) {
    say("figlearn: out of memory");
  } catch (const std::exception& error) {
    say(std::string("figlearn: ") + error.what());
  }
  return ExitStatus::failure;
}

const std::vector<CommandEntry>& commands() {
  return registered_commands();
}

void register_command(const CommandEntry& entry) {
  auto& entries = registered_commands();
  const auto later = [&](const CommandEntry& other) { return other.position > entry.position; };
  entries.insert(std::find_if(entries.begin(), entries.end(), later), entry);
}

}  // namespace figlearn
