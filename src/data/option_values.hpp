#pragma once

#include <string>

#include "data/table.hpp"

namespace figlearn {

// The values of the table options that are more than a text. Each throws InputError about `option`.

char separator_from(const std::string& text, const std::string& option);
char decimal_from(const std::string& text, const std::string& option);
Region region_from(const std::string& text, const std::string& option);

}  // namespace figlearn
