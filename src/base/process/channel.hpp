#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace figlearn::process {

// How a process and its supervisor talk over their socket: in messages that are lists of texts.

using Message = std::vector<std::string>;

/// False if the other side is gone.
bool send_message(int socket, const Message& message);

/// Waits for a whole message. Nothing if the other side is gone.
std::optional<Message> receive_message(int socket);

/// The same two, for a message of any bytes.
bool send_bytes(int socket, std::string_view body);
std::optional<std::string> receive_bytes(int socket);

/// Whether a message, or the other side's end, arrives within this time.
bool is_readable(int descriptor, int milliseconds);

}  // namespace figlearn::process
