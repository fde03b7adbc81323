#include "host/interpreter.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "data/text/cell.hpp"

namespace figlearn::host {
namespace {

/// With both ends ours, opening never waits, and neither side sees an end of file. The supervisor tells of a
/// death.
Descriptor make_named_pipe(const std::filesystem::path& path) {
  mkfifo(path.c_str(), 0600);
  Descriptor pipe(path, O_RDWR | O_NONBLOCK);
  // Only a wish. A small trial's signals then cross in one write.
  fcntl(pipe.get(), F_SETPIPE_SZ, 1 << 18);
  return pipe;
}

}  // namespace

Interpreter::Interpreter(const Setting& setting) {
  constexpr std::uintmax_t most_bytes_written = 2'000'000'000;
  const std::filesystem::path scratch = runner_.make_scratch(setting);
  const std::filesystem::path file = setting.folder / setting.function.file;
  std::vector<std::string> arguments = setting.function.interpreter;
  const std::string extension = tables::lower_case(file.extension().string());
  if (const std::string_view script = serving_script(extension); !script.empty()) {
    arguments.push_back(scratch / ("serve" + extension));
    Descriptor(arguments.back(), O_WRONLY | O_CREAT).write(script);
  }
  arguments.insert(arguments.end(), {scratch / "requests", scratch / "replies", file});
  requests_ = make_named_pipe(scratch / "requests");
  replies_ = make_named_pipe(scratch / "replies");
  runner_.start(arguments, setting, most_bytes_written);
}

/// `some(done)` is one call to the system.
template <typename Transfer>
void Interpreter::transfer(std::size_t size, pollfd pipe, const Setting& setting, Transfer some) {
  for (std::size_t done = 0; done < size;) {
    if (const ssize_t count = some(done); count > 0) {
      done += count;
    } else if (!runner_.await(setting, pipe)) {
      // A language may turn a scheduler's signal into any status.
      await_preemption(setting.tick);
      const std::string failure = runner_.finish().failure;
      throw std::runtime_error("the interpreter " + (failure.empty() ? "ended without an answer" : failure));
    }
  }
}

std::vector<wire::Field> Interpreter::ask(const std::vector<std::string_view>& parts, Index most_values,
                                          const Setting& setting) {
  runner_.start_trial(setting);
  std::vector<wire::Field> reply;
  try {
    for (const std::string_view part : parts) {
      transfer(part.size(), {requests_.get(), POLLOUT, 0}, setting,
               [&](std::size_t done) { return write(requests_.get(), &part[done], part.size() - done); });
    }
    const auto fill = [&](void* buffer, std::size_t size) {
      transfer(size, {replies_.get(), POLLIN, 0}, setting, [&](std::size_t done) {
        return read(replies_.get(), static_cast<char*>(buffer) + done, size - done);
      });
    };
    reply = wire::read_message(fill, most_values);
  } catch (const std::runtime_error& error) {
    throw runner_.output().with_last_words(error);
  }
  runner_.output().drain();
  for (const auto& [name, value] : reply) {
    if (const auto* text = std::get_if<std::string>(&value); text != nullptr && name == ".error")
      throw std::runtime_error(gist_of_errors(*text));
  }
  return reply;
}

process::Resident Interpreter::take_memory() const {
  return process::resident_memory(runner_.program(), process::Peak::restart);
}

}  // namespace figlearn::host
