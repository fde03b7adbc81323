#include "host/wire.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <cstring>

#include "data/text/encoding.hpp"
#include "host/output.hpp"

namespace figlearn::host {
namespace {

std::vector<wire::Field> read_from(std::string_view bytes) {
  const auto read = [&](void* buffer, std::size_t size) {
    if (size > bytes.size()) throw std::runtime_error("the end");
    if (size > 0) std::memcpy(buffer, bytes.data(), size);
    bytes.remove_prefix(size);
  };
  return wire::read_message(read, 100);
}

RC_GTEST_PROP(Wire, AMessageReadsBackAndNoPartOfItDoes, (const std::string& text, int number)) {
  const std::string bytes = wire::message({{text, wire::number(number)}, {"b", wire::text(text)}});
  const std::vector<wire::Field> fields = read_from(bytes);
  RC_ASSERT(fields.size() == 2U && fields[0].name == text);
  RC_ASSERT(std::get<double>(fields[0].value) == number && std::get<std::string>(fields[1].value) == text);
  RC_ASSERT_THROWS_AS(read_from(bytes.substr(0, *rc::gen::inRange<std::size_t>(0, bytes.size()))),
                      std::runtime_error);
}

TEST(Gist, NamesTheLastExceptionAndTheUsersOwnLine) {
  EXPECT_EQ(gist_of_errors("some warning\n"
                           "Traceback (most recent call last):\n"
                           "  File \"/home/a b/fit.py\", line 9, in <module>\n"
                           "    main()\n"
                           "  File \"/home/a b/fit.py\", line 4, in main\n"
                           "    inv(x)\n"
                           "    ^^^^^^\n"
                           "  File \"/usr/lib/python3/dist-packages/numpy/linalg.py\", line 5, in inv\n"
                           "    raise LinAlgError(\n"
                           "LinAlgError: Singular\nmatrix\n"),
            "LinAlgError: Singular matrix, at fit.py:4: inv(x)");
}

RC_GTEST_PROP(Gist, IsAShortLineOfUtf8, (const std::string& file, const std::string& rest, bool has_frame)) {
  const std::string gist =
      gist_of_errors((has_frame ? "  File \"" + file + ".py\", line " : "") + rest + "\n" + rest + "\n");
  RC_ASSERT(gist.size() < 500U && tables::utf8_prefix(gist).bytes == gist.size());
  RC_ASSERT(gist.find_first_of("\n\r\x1b") == std::string::npos);
}

}  // namespace
}  // namespace figlearn::host
