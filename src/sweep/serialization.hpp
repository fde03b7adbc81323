#pragma once

#include <string>

#include "sweep/messages.hpp"

namespace figlearn {

// How an Order, a Report or a Record travels between processes. Nothing is stored in this form.

template <typename Message>
std::string packed(const Message& message);

template <typename Message>
Message unpacked(std::string bytes);

}  // namespace figlearn
