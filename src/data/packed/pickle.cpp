#include "data/packed/pickle.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "base/text.hpp"
#include "data/limits.hpp"
#include "data/packed/cell_texts.hpp"
#include "data/text/encoding.hpp"

namespace figlearn::tables {
namespace {

struct UnreadablePickle {};

/// The stack machine that Python's pickletools describes. Objects refer to one another by their numbers.
class Unpickler {
 public:
  explicit Unpickler(std::string_view bytes) : rest_(bytes) {}

  std::vector<std::string> items() {
    for (char code = take(1)[0]; code != '.'; code = take(1)[0]) {
      if (!push_value(code) && !build(code)) remember_or_skip(code);
    }
    const Object& list = objects_[top()];
    require(list.is_list);
    std::vector<std::string> texts;
    std::size_t bytes = 0;
    for (const std::size_t item : list.items) {
      const Object& object = objects_[item];
      std::string& text = texts.emplace_back(object.items.empty() ? object.text : "");
      for (const std::size_t part : object.items) {
        text += (text.empty() ? "" : " ") + objects_[part].text;
        require(++bytes + text.size() <= max_held_text_bytes);
      }
      bytes += text.size();
      require(bytes <= max_held_text_bytes);
    }
    return texts;
  }

 private:
  struct Object {
    std::string text = std::string(opaque_object);
    std::vector<std::size_t> items;
    bool is_list = false;
    /// Of a short string of bytes, as they stand in the pickle.
    std::string_view bytes = {};
  };

  static void require(bool holds) {
    if (!holds) throw UnreadablePickle();
  }

  std::string_view take(std::size_t count) {
    require(count <= rest_.size());
    return std::exchange(rest_, rest_.substr(count)).substr(0, count);
  }
  std::string_view take_line() {
    const std::string_view line = take(rest_.find('\n'));
    take(1);
    return line;
  }
  std::uint64_t take_number(std::size_t bytes, bool is_big_endian = false) {
    const std::string_view digits = take(bytes);
    std::uint64_t number = 0;
    for (std::size_t i = 0; i < bytes; ++i)
      number = number << 8 | static_cast<unsigned char>(digits[is_big_endian ? i : bytes - 1 - i]);
    return number;
  }
  std::int64_t take_signed(std::size_t bytes) {
    require(bytes <= 8);
    const std::size_t spare = 64 - 8 * bytes;
    return bytes == 0 ? 0 : static_cast<std::int64_t>(take_number(bytes) << spare) >> spare;
  }

  /// Protocol 0 writes what Latin-1 lacks as \u20ac or \U0001f600.
  static std::string unescaped(std::string_view line) {
    const std::string escaped = as_utf8(line);
    std::string text;
    for (std::size_t i = 0; i < escaped.size(); ++i) {
      const std::size_t digits = escaped.compare(i, 2, "\\u") == 0   ? 4
                                 : escaped.compare(i, 2, "\\U") == 0 ? 8
                                                                     : 0;
      const auto code = digits > 0 ? whole_number(escaped.substr(i + 2, digits), 16) : std::nullopt;
      if (!code) {
        text += escaped[i];
        continue;
      }
      append_utf8(text, static_cast<char32_t>(*code));
      i += 1 + digits;
    }
    return text;
  }

  void push_number(std::size_t number) {
    constexpr std::size_t most_pushes = 20'000'000;
    require(++pushes_ <= most_pushes);
    stack_.push_back(number);
  }
  bool push(Object object) {
    push_number(objects_.size());
    objects_.push_back(std::move(object));
    return true;
  }
  bool push_text(std::string text) { return push({std::move(text), {}, false}); }

  std::size_t top() const {
    require(!stack_.empty());
    return stack_.back();
  }
  std::vector<std::size_t> pop(std::size_t count) {
    require(count <= stack_.size());
    std::vector<std::size_t> popped(stack_.end() - static_cast<std::ptrdiff_t>(count), stack_.end());
    stack_.resize(stack_.size() - count);
    return popped;
  }
  std::vector<std::size_t> pop_to_mark() {
    require(!marks_.empty());
    const std::size_t count = stack_.size() - marks_.back();
    marks_.pop_back();
    return pop(count);
  }
  bool append(const std::vector<std::size_t>& items) {
    std::vector<std::size_t>& list = objects_[top()].items;
    list.insert(list.end(), items.begin(), items.end());
    return true;
  }

  bool push_value(char code) {
    switch (code) {
      case 'N':
        return push_text("");
      case '\x88':
        return push_text("1");
      case '\x89':
        return push_text("0");
      case 'I':
      case 'F':
        return push_text(as_utf8(take_line()));
      case 'L':
        return push_text(as_utf8(split(take_line(), 'L').front()));
      case 'K':
        return push_text(std::to_string(take_number(1)));
      case 'M':
        return push_text(std::to_string(take_number(2)));
      case 'J':
        return push_text(std::to_string(take_signed(4)));
      case '\x8A':
        return push_text(std::to_string(take_signed(take_number(1))));
      case 'G': {
        const auto number = std::bit_cast<double>(take_number(8, true));
        return push_text(std::isnan(number) ? "" : fmt::format("{}", number));
      }
      case 'V':
        return push_text(unescaped(take_line()));
      case 'S': {
        const std::string_view quoted = take_line();
        require(quoted.size() >= 2);
        return push_text(as_utf8(quoted.substr(1, quoted.size() - 2)));
      }
      case 'C':
      case 'U':
      case '\x8C': {
        const std::string_view bytes = take(take_number(1));
        return push({as_utf8(bytes), {}, false, bytes});
      }
      case 'B':
      case 'T':
      case 'X':
        return push_text(as_utf8(take(take_number(4))));
      default:
        return false;
    }
  }

  /// pandas' NA is pickled by its name alone.
  bool push_class(const std::string& name) {
    return push_text(name == "NA" ? "" : fmt::format("{} ({})", opaque_object, cut_short(name, 40)));
  }

  /// Of the object that a class would make of these arguments.
  std::string text_of_call(const std::string& maker, const std::vector<std::size_t>& arguments) const {
    const auto is = [&](std::string_view name) {
      return maker == fmt::format("{} ({})", opaque_object, name);
    };
    if (is("_nat_unpickle") || is("__nat_unpickle")) return "";
    if (arguments.size() != 1) return maker.starts_with(opaque_object) ? maker : std::string(opaque_object);
    const Object& state = objects_[arguments[0]];
    if (is("Decimal")) return cut_short(state.text, 100);
    const auto byte = [&](std::size_t k) { return std::int64_t{static_cast<unsigned char>(state.bytes[k])}; };
    const auto clock = [&](std::size_t k) {
      const std::int64_t seconds = 3600 * (byte(k) & 127) + 60 * byte(k + 1) + byte(k + 2);
      return clock_text(1'000'000 * seconds + (byte(k + 3) << 16 | byte(k + 4) << 8 | byte(k + 5)),
                        1'000'000);
    };
    const auto date = [&] {
      return fmt::format("{:04}-{:02}-{:02}", byte(0) << 8 | byte(1), byte(2) & 127, byte(3));
    };
    if (is("date") && state.bytes.size() == 4) return date();
    if (is("time") && state.bytes.size() == 6) return clock(0);
    if (is("datetime") && state.bytes.size() == 10) return date() + " " + clock(4);
    return maker.starts_with(opaque_object) ? maker : std::string(opaque_object);
  }

  bool build(char code) {
    switch (code) {
      case ']':
        return push({"", {}, true});
      case 'l':
        return push({"", pop_to_mark(), true});
      case 't':
        return push({"", pop_to_mark(), false});
      case '\x85':
      case '\x86':
      case '\x87':
        return push({"", pop(static_cast<unsigned char>(code) - 0x84U), false});
      case 'a':
        return append(pop(1));
      case 'e':
        return append(pop_to_mark());
      case ')':
      case '}':
        return push({});
      case 'c':
        take_line();
        return push_class(as_utf8(take_line()));
      case '\x93':
        return push_class(objects_[pop(2)[1]].text);
      case 'R':
      case '\x81': {
        const std::vector<std::size_t> call = pop(2);
        return push_text(text_of_call(objects_[call[0]].text, objects_[call[1]].items));
      }
      case 'b': {
        // An array's state ends with the list of its items.
        const std::vector<std::size_t>& state = objects_[pop(1)[0]].items;
        if (state.empty() || !objects_[state.back()].is_list) return true;
        pop(1);
        push_number(state.back());
        return true;
      }
      default:
        return false;
    }
  }

  void remember_or_skip(char code) {
    const auto key = [&] {
      return code == 'p' || code == 'g' ? whole_number(take_line()).value_or(0)
                                        : take_number(code == 'q' || code == 'h' ? 1 : 4);
    };
    if (code == 'p' || code == 'q' || code == 'r' || code == '\x94') {
      const std::uint64_t place = code == '\x94' ? memo_.size() : key();
      memo_[place] = top();
    } else if (code == 'g' || code == 'h' || code == 'j') {
      const auto known = memo_.find(key());
      require(known != memo_.end());
      push_number(known->second);
    } else if (code == '(') {
      marks_.push_back(stack_.size());
    } else if (code == 's') {
      pop(2);
    } else if (code == 'u') {
      pop_to_mark();
    } else {
      require(code == '\x80' || code == '\x95');  // The protocol, or the length of a frame.
      take(code == '\x80' ? 1 : 8);
    }
  }

  std::string_view rest_;
  std::vector<Object> objects_;
  std::vector<std::size_t> stack_;
  std::vector<std::size_t> marks_;
  std::unordered_map<std::uint64_t, std::size_t> memo_;
  std::size_t pushes_ = 0;
};

}  // namespace

std::optional<std::vector<std::string>> pickled_texts(std::string_view pickle) {
  try {
    return Unpickler(pickle).items();
  } catch (const UnreadablePickle&) {
    return std::nullopt;
  }
}

}  // namespace figlearn::tables
