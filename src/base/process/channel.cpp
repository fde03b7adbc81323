#include "base/process/channel.hpp"

#include <poll.h>
#include <sys/socket.h>

#include <cerrno>
#include <cstdint>

#include "base/text.hpp"

namespace figlearn::process {
namespace {

bool receive_exactly(int socket, void* buffer, std::size_t size) {
  for (std::size_t filled = 0; filled < size;) {
    const ssize_t count = recv(socket, static_cast<char*>(buffer) + filled, size - filled, 0);
    if (count == 0 || (count < 0 && errno != EINTR)) return false;
    if (count > 0) filled += count;
  }
  return true;
}

bool send_exactly(int socket, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(count);
  }
  return true;
}

}  // namespace

// On the wire: the length, then the texts with zero bytes between them.

bool send_bytes(int socket, std::string_view body) {
  const std::uint64_t size = body.size();
  return send_exactly(socket, {reinterpret_cast<const char*>(&size), sizeof size}) &&
         send_exactly(socket, body);
}

std::optional<std::string> receive_bytes(int socket) {
  std::uint64_t size = 0;
  if (!receive_exactly(socket, &size, sizeof size)) return std::nullopt;
  std::string body(size, '\0');
  if (!receive_exactly(socket, body.data(), size)) return std::nullopt;
  return body;
}

bool send_message(int socket, const Message& message) {
  return send_bytes(socket, join(message, std::string_view("\0", 1)));
}

std::optional<Message> receive_message(int socket) {
  const std::optional<std::string> body = receive_bytes(socket);
  return body ? std::optional(split(*body, '\0')) : std::nullopt;
}

bool is_readable(int descriptor, int milliseconds) {
  pollfd wanted{descriptor, POLLIN, 0};
  return poll(&wanted, 1, milliseconds) > 0;
}

}  // namespace figlearn::process
