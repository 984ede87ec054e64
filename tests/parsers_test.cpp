// The readers of users' files. tests/python/test_shift_command.py has them against NumPy's files.
#include "tests/fuzz/parsers.h"

#include <doctest/doctest.h>

#include <bit>
#include <cmath>

#include "src/cli/files/npy.h"
#include "src/cli/files/text_encoding.h"
#include "src/cli/files/text_fields.h"
#include "src/cli/files/text_table.h"
#include "tests/support/random.h"

namespace advecta::test {
namespace {

using cli::BadFile;
using std::string_literals::operator""s;  // NOLINT(misc-unused-using-decls): it is used

std::vector<double> numbers_in(const std::string& text, const cli::TextDialect& dialect = {},
                               const std::vector<std::string>& picks = {}) {
  cli::TextTable table(text, dialect);
  return std::get<std::vector<double>>(table.numbers(table.columns(picks)).values);
}

template <class Action>
void check_bad_file(Action action, const std::string& expected) {
  try {
    action();
    FAIL_CHECK("accepted; expected " << expected);
  } catch (const BadFile& error) {
    CHECK_MESSAGE(std::string(error.what()).find(expected) != std::string::npos, error.what());
  }
}

std::string npy_with(const std::string& header, const std::string& data) {
  return "\x93NUMPY\1\0"s + static_cast<char>(header.size()) + '\0' + header + data;
}

}  // namespace

TEST_SUITE_BEGIN("parsers");

TEST_CASE("text as people save it reads like clean text") {
  for (const std::string& text :
       {"1.5 -2\n3 0.004\n"s, "1.5,-2\r\n3,0.004"s, "1,5;-2\r3;0,004\r"s, "1,5\t-2\n3\t0,004\n"s,
        "1,5 -2\n3 0,004\n"s, "\"1,5\",\"-2\"\n\"3\",\"0,004\"\n"s, "1.5, -2,\n3, 4e-3,\n,,\n"s,
        "  1.5D+00  -2.0d0\n\n  +3.  0.4-002\n"s, "1.5\t\t-2\n3\t0.004\n"s, ";1,5;-2\n;3;0,004\n"s,
        "\xef\xbb\xbf"
        "1.5 \xe2\x88\x92"
        "2\n3\xc2\xa0 .004\n\x1a"s,
        "Run 42, at t = 0.5\n\nx,\"u, v\"\nm,m/s\n1.5,-2 # first\n# second\n3,0.004\n"s,
        "sep=;\nT in \xb0"
        "C;y\n1,5;-2\n3;0,004\n"s,
        "2024 results\nx y\n1.5 -2\n3 0.004\n"s}) {
    INFO(text);
    CHECK(numbers_in(text) == std::vector{1.5, -2.0, 3.0, 0.004});
  }
  for (const std::string& text : {"\xff\xfe"
                                  "1\0\n\0"
                                  "2\0"s,
                                  "\xfe\xff\0"
                                  "1\0\r\0\n\0"
                                  "2"s,
                                  "1\0\n\0"
                                  "2\0"s}) {
    CHECK(numbers_in(text) == std::vector{1.0, 2.0});
  }
  CHECK(cli::plain_text("\xff\xfe\xb0\0\x12\x22\x35\xd8\x62\xdc"s) == "\u00b0\u2212\U0001d462\n");
  CHECK(numbers_in("a,b\n1,5\n2,6\n") == std::vector{1.0, 5.0, 2.0, 6.0});
  CHECK(numbers_in("1,5\n2\n", {.delimiter = ';'}) == std::vector{1.5, 2.0});
  CHECK(numbers_in("1,250\t2,500\n") == std::vector{1.25, 2.5});
  CHECK(numbers_in("0,1\n1.5,2\n", {.skip_rows = 1}) == std::vector{1.5, 2.0});
  CHECK(numbers_in("city\tt (s)\tu\nNew York\t1\t2\nRome\t3\t4\n", {}, {"u", "t (s)"}) ==
        std::vector{1.0, 2.0, 3.0, 4.0});
}

TEST_CASE("what is ambiguous, ragged or missing is refused with its line and column") {
  for (const auto& sample : std::vector<std::pair<std::string, std::string>>{
           {"1,5\n2,25\n", "line 1, column 1: '1,5' is ambiguous"},
           {"1,5\n2\n3,5\n", "line 1, column 1: '1,5' is ambiguous"},
           {"x,y\n15,2\n3\n4\n", "line 2, column 1: '15,2' is ambiguous"},
           {"a,b\n,2\r5\n", "line 2, column 1: ',2' is ambiguous"},
           {"1.234;5\n2,5;6\n", "line 2, column 1: '2,5' is ambiguous"},
           {"1.234,5;1\n2,5;6\n2,5;7\n", "line 1, column 1: '1.234,5' is not a number"},
           {"7\t950\n8\t1,250\n", "line 2, column 2: '1,250' is ambiguous"},
           {"7;950\n8;1.250\n", "line 2, column 2: '1.250' is ambiguous"},
           {"# c\n1 2\n3\n4 5\n", "line 3, column 2: a value is missing"},
           {"1\n2 3\n4 5\n", "line 1, column 2: a value is missing"},
           {"1.0,2\n3.0,4\n5.0", "line 3, column 2: a value is missing"},
           {"1 2\n3 4 9\n5 6\n", "line 2, column 3: there is a value too many"},
           {"1.0,,3\n4.0,5,6\n7.0,8,9\n", "line 1, column 2: a value is missing"},
           {"1\t\t3\n4\t5\t6\n7\t8\t9\n", "line 1, column 2: a value is missing"},
           {"NA\n1\n2\n", "line 1, column 1: 'NA'"},
           {"1\n#N/A\n2\n", "line 2, column 1: '#N/A'"},
           {"abc 2\n3 4\n5 6\n", "line 1, column 1: 'abc'"},
           {"***** 2\n3 4\n5 6\n", "line 1, column 1: '*****'"},
           {"1\n1e999\n2\n", "line 2, column 1: '1e999'"},
           {"1\n2\nend\n", "line 3, column 1: 'end'"},
           {"x y\n", "line 1, column 1"},
           {"\n# nothing\n", "no data"},
           {"ab\0\1"s, "neither text nor"},
           {"\xff\xfe"
            "1\0\n"s,
            "UTF-16LE"}}) {
    INFO(sample.first);
    check_bad_file([&] { numbers_in(sample.first); }, sample.second);
  }
  for (const std::string pick : {"0", "3", "2-1"})
    check_bad_file([&] { numbers_in("1 2\n", {}, {pick}); }, "1 to 2");
  check_bad_file([] { numbers_in("x x\n1 2\n", {}, {"x"}); }, "several columns");
}

TEST_CASE("only the picked numbers change in what is written") {
  cli::TextTable table("Title\r\nname;x;y\r\n\"a;b\"; 1,5;007 # note\r\n\r\nc;2;1,50\r\n", {});
  const std::vector<size_t> columns = table.columns({"x"});
  table.numbers(columns);
  std::string written;
  table.write(columns, {0.1, -3}, [&](std::string_view piece) { written += piece; });
  CHECK(written == "Title\nname;x;y\n\"a;b\"; 0,1;007 # note\n\nc;-3,0;1,50\n");
}

TEST_CASE("numbers round-trip exactly") {
  Random random;
  for (int sample = 0; sample < 5000; ++sample) {
    const double value =
        std::ldexp(random.uniform(-1, 1), static_cast<int>(random.integer(-1074, 1023)));
    std::string text;
    cli::append_number(value, random.pick({'.', ','}), text);
    CHECK_MESSAGE(
        std::bit_cast<uint64_t>(cli::read_number(text).value()) == std::bit_cast<uint64_t>(value),
        text);
  }
  CHECK(cli::read_number("1e-999") == 0);
}

TEST_CASE("a .npy header is held against the file before anything is allocated") {
  const auto file = [](const std::string& type, const std::string& shape, size_t bytes) {
    return npy_with("{'descr': " + type + ", 'fortran_order': False, 'shape': " + shape + "}",
                    std::string(bytes, '\0'));
  };
  CHECK(cli::read_npy(npy_with(R"({"shape":(1L,),"fortran_order":True,"descr":">i2"})", "\1\2"))
            .values == decltype(cli::Array::values)(std::vector{258.0}));
  for (const auto& [bytes, message] : std::vector<std::pair<std::string, std::string>>{
           {file("'<f8'", "(1000000000000,)", 8), "truncated"},
           {file("'<f8'", "(4611686018427387904, 4)", 0), "no file can hold"},
           {file("'<f8'", "(0, 4611686018427387904, 4)", 0), "no file can hold"},
           {file("'<f8'", "(-1,)", 8), "cannot be read"},
           {file("'<f8'", "(1,)", 9), "more than one"},
           {file("'|O'", "(1,)", 8), "'|O'"},
           {file("[('a', '<f8')]", "(1,)", 8), "records"},
           {npy_with("{'shape': ()}", ""), "lacks"},
           {"\x93NUMPY\2\0\xff\xff\xff\xff{"s, "inside its header"},
           {"\x93NUMPY\4\0"s, "version 4"}}) {
    check_bad_file([&bytes = bytes] { cli::read_npy(bytes); }, message);
  }
}

TEST_CASE("damaged files are read whole or refused") {
  Random random;
  const auto damaged = [&](std::string bytes) {
    for (int64_t edits = random.integer(1, 4); edits > 0; --edits) {
      bytes.replace(random.integer(0, std::ssize(bytes) - 1), random.integer(0, 1),
                    random.integer(0, 1),
                    random.pick({'\n', ',', ';', ' ', '\t', '"', '#', '.', '-', '1', 'e', '(', '\'',
                                 '\0', '='}));
    }
    return bytes;
  };
  for (int sample = 0; sample < 3000; ++sample) {
    CHECK_NOTHROW(check_text_parser(
        damaged(random.pick({"x,y\n1.5,2\n3,4\n", "1,5;2\n3;4,0\n", "t\n1 2\n3 4\n"}))));
    CHECK_NOTHROW(check_npy_parser(
        damaged(npy_with("{'descr': '<f2', 'fortran_order': True, 'shape': (2, 1)}", "abcd"))));
    CHECK_NOTHROW(check_option_parser(damaged("method=dg, degree = 3 fill=1.0D+00")));
  }
}

TEST_SUITE_END();

}  // namespace advecta::test
