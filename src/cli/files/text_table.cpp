#include "src/cli/files/text_table.h"

#include <algorithm>
#include <charconv>
#include <map>
#include <span>
#include <tuple>
#include <utility>

#include "src/cli/files/text_encoding.h"
#include "src/cli/files/text_fields.h"

namespace advecta::cli {
namespace {

using Fields = std::vector<std::string_view>;
using Pattern = std::vector<bool>;  // which fields are numbers

// The last rows are the likeliest to be data.
std::span<const std::string_view> sample_of(const Fields& rows) {
  return std::span(rows).last(std::min<size_t>(rows.size(), 100));
}

Pattern pattern_of(const Fields& fields) {
  Pattern pattern;
  for (const std::string_view field : fields) pattern.push_back(read_number(field).has_value());
  return pattern;
}

// The commonest among the rows with a number, or empty. A tie goes to more numbers, then to the
// last.
Pattern usual_pattern(const Fields& rows, char delimiter) {
  std::map<Pattern, int> counts;
  Pattern usual;
  std::pair<int, int64_t> best;
  Fields fields;
  for (const std::string_view row : sample_of(rows)) {
    split_fields(row, delimiter, fields);
    const Pattern pattern = pattern_of(fields);
    const std::pair<int, int64_t> rank = {++counts[pattern],
                                          std::count(pattern.begin(), pattern.end(), true)};
    if (rank.second > 0 && rank >= best) std::tie(best, usual) = std::pair(rank, pattern);
  }
  return usual;
}

// The one that makes numbers of the most digits, then the one with the fewest ragged rows.
char likeliest_delimiter(const Fields& rows) {
  char best = ' ';
  std::pair<int64_t, int64_t> best_rank = {-1, 0};
  Fields fields;
  for (const char delimiter : {';', '\t', ',', ' '}) {
    const size_t width = usual_pattern(rows, delimiter).size();
    if (width < 2 && delimiter != ' ' && !sample_of(rows).back().ends_with(delimiter)) continue;
    std::pair<int64_t, int64_t> rank;
    for (const std::string_view row : sample_of(rows)) {
      split_fields(row, delimiter, fields);
      const int64_t before = rank.first;
      for (const std::string_view field : fields) {
        if (read_number(field))
          rank.first += std::ranges::count_if(field, [](char c) { return c >= '0' && c <= '9'; });
      }
      if (rank.first > before && fields.size() != width) --rank.second;
    }
    if (rank > best_rank) std::tie(best_rank, best) = std::pair(rank, delimiter);
  }
  return best;
}

// A row that would be data but for a fault must not pass for a header.
bool may_be_data(const Fields& fields, const Pattern& usual) {
  const auto is_value = [](std::string_view field) {
    return field.empty() || resembles_value(field);
  };
  if (std::ranges::all_of(fields, is_value)) return true;
  if (fields.size() != usual.size()) {
    return fields.size() < usual.size() &&
           std::ranges::equal(pattern_of(fields),
                              Pattern(usual.begin(), usual.begin() + std::ssize(fields))) &&
           std::ranges::any_of(fields, resembles_value);
  }
  for (size_t i = 0; i < usual.size(); ++i) {
    if (usual[i] && resembles_value(fields[i])) return true;
  }
  return false;
}

std::optional<size_t> column_number(std::string_view text) {
  size_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number)
                                                                  : std::nullopt;
}

// Such as 12,345 for the mark ','.
bool may_group_thousands(std::string_view number, char mark) {
  if (number.starts_with('-')) number.remove_prefix(1);
  const size_t at = number.find_first_not_of("0123456789");
  return at >= 1 && at <= 3 && number[at] == mark && number[0] != '0' && number.size() == at + 4 &&
         number.find_first_not_of("0123456789", at + 1) == std::string_view::npos;
}

char decimal_mark_of(std::string_view number) {
  return number.find(',') != std::string_view::npos ? ',' : '.';
}

}  // namespace

TextTable::TextTable(std::string bytes, const TextDialect& dialect)
    : text_(plain_text(std::move(bytes))), delimiter_is_known_(dialect.delimiter.has_value()) {
  std::string_view skipped;
  int64_t line = 0;
  for (size_t start = 0, end = 0; start < text_.size(); start = end + 1) {
    end = text_.find('\n', start);
    const std::string_view content = content_of(std::string_view(text_).substr(start, end - start));
    const bool is_skipped = line++ < dialect.skip_rows.value_or(0);
    if (!content.empty()) (is_skipped ? skipped : rows_.emplace_back()) = content;
  }
  if (rows_.empty()) throw BadFile("it holds no data");
  delimiter_ = dialect.delimiter ? *dialect.delimiter : likeliest_delimiter(rows_);
  dialect.skip_rows ? split_fields(skipped, delimiter_, names_) : find_header();
  check_rows();
}

int64_t TextTable::line_of(std::string_view part) const {
  return 1 + std::count(text_.data(), part.data(), '\n');
}

BadFile TextTable::error_at(std::string_view row, size_t column, const std::string& what) const {
  return BadFile("line ", line_of(row), ", column ", column + 1, ": ", what);
}

// The data start at the first usual row, or at the faulty ones just before it.
void TextTable::find_header() {
  const Pattern usual = usual_pattern(rows_, delimiter_);
  if (usual.empty()) {
    throw error_at(rows_.back(), 0,
                   quoted(rows_.back()) + " is not a number, nor is any field above it");
  }
  Fields fields;
  const auto fields_of = [&](size_t row) -> const Fields& {
    split_fields(rows_[row], delimiter_, fields);
    return fields;
  };
  size_t first = 0;
  while (pattern_of(fields_of(first)) != usual) ++first;
  while (first > 0 && may_be_data(fields_of(first - 1), usual)) --first;
  // The names are the topmost of the rows that have the data's width, as units may follow them.
  for (size_t row = first; row > 0 && fields_of(row - 1).size() >= usual.size(); --row) {
    if (names_.empty() || fields.size() == names_.size()) names_ = fields;
  }
  rows_.erase(rows_.begin(), rows_.begin() + static_cast<int64_t>(first));
}

void TextTable::check_rows() {
  Fields fields;
  split_fields(rows_.front(), delimiter_, fields);
  const size_t usual_width = usual_pattern(rows_, delimiter_).size();
  is_used_.resize(usual_width > 0 ? usual_width : fields.size());
  const auto ambiguous = [&](std::string_view row) {
    return error_at(row, 0,
                    quoted(row) +
                        " is ambiguous; give --delimiter , for two columns, or --delimiter ';' for "
                        "one with decimal commas");
  };
  const bool is_lone_column = !delimiter_is_known_ && delimiter_ == ' ' && is_used_.size() == 1;
  bool may_be_one_column =
      !delimiter_is_known_ && delimiter_ == ',' && is_used_.size() == 2 && names_.size() != 2;
  for (const std::string_view row : rows_) {
    split_fields(row, delimiter_, fields);
    if (fields.size() != is_used_.size()) {
      const bool is_short = fields.size() < is_used_.size();
      throw error_at(row, std::min(fields.size(), is_used_.size()),
                     std::string(is_short ? "a value is missing" : "there is a value too many") +
                         "; this row has " + std::to_string(fields.size()) + " and others have " +
                         std::to_string(is_used_.size()));
    }
    for (size_t column = 0; column < fields.size(); ++column) {
      if (!fields[column].empty()) is_used_[column] = true;
    }
    if (is_lone_column && row.find(',') != std::string_view::npos &&
        row.find('"') == std::string_view::npos)
      throw ambiguous(row);
    may_be_one_column = may_be_one_column && read_number(row);
  }
  if (may_be_one_column) throw ambiguous(rows_.front());
}

std::vector<size_t> TextTable::columns(const std::vector<std::string>& picks) const {
  std::vector<bool> is_picked = picks.empty() ? is_used_ : std::vector<bool>(is_used_.size());
  for (const std::string_view pick : picks) {
    const size_t dash = pick.find('-');
    std::optional<size_t> from = column_number(pick.substr(0, dash));
    std::optional<size_t> to =
        dash == std::string_view::npos ? from : column_number(pick.substr(dash + 1));
    if (!from || !to) {
      if (const auto matches = std::ranges::count(names_, pick); matches != 1) {
        throw BadFile("it has ", matches == 0 ? "no column" : "several columns", " named ",
                      quoted(pick));
      }
      from = to = std::ranges::find(names_, pick) - names_.begin() + 1;
    }
    if (*from < 1 || *from > *to || *to > is_used_.size()) {
      throw BadFile("--columns ", quoted(pick), " is out of range; its columns are 1 to ",
                    is_used_.size());
    }
    for (size_t column = *from; column <= *to; ++column) is_picked[column - 1] = true;
  }
  std::vector<size_t> columns;
  for (size_t column = 0; column < is_picked.size(); ++column) {
    if (is_picked[column]) columns.push_back(column);
  }
  if (columns.empty()) throw BadFile("it holds no data");
  return columns;
}

// With both marks in use, one of them may group thousands.
void TextTable::note_decimal_mark(std::string_view row, size_t column, std::string_view field) {
  if (field.find_first_of(".,") == std::string_view::npos) return;
  if (first_fraction_.empty()) first_fraction_ = field;
  if (decimal_mark_of(field) == decimal_mark_of(first_fraction_)) return;
  throw error_at(row, column,
                 quoted(field) + " is ambiguous, as " + quoted(first_fraction_) + " in line " +
                     std::to_string(line_of(first_fraction_)) + " has the other decimal mark");
}

Array TextTable::numbers(const std::vector<size_t>& columns) {
  std::vector<double> values;
  values.reserve(rows_.size() * columns.size());
  // The mark that is unusual beside this delimiter may group thousands, if it comes only before
  // three digits, and other numbers have no mark at all.
  const char unusual_mark = delimiter_ == ';' ? '.' : ',';
  std::optional<BadFile> doubt;
  bool has_fraction = delimiter_is_known_;
  bool has_whole = false;
  Fields fields;
  for (const std::string_view row : rows_) {
    split_fields(row, delimiter_, fields);
    for (const size_t column : columns) {
      const std::string_view field = fields[column];
      if (field.empty()) throw error_at(row, column, "a value is missing");
      const std::optional<double> number = read_number(field);
      if (!number) {
        const bool is_first = row.data() == rows_.front().data();
        throw error_at(
            row, column,
            quoted(field) + " is not a number that a double holds" +
                (is_first ? "; --columns leaves a column alone, and --skip-rows a header" : ""));
      }
      note_decimal_mark(row, column, field);
      values.push_back(*number);
      if (!may_group_thousands(field, unusual_mark)) {
        (field.find_first_of(".,") == std::string_view::npos ? has_whole : has_fraction) = true;
      } else if (!doubt) {
        doubt = error_at(row, column,
                         quoted(field) +
                             " is ambiguous; remove marks that group thousands, or give "
                             "--delimiter to read fractions");
      }
    }
  }
  if (doubt && has_whole && !has_fraction) throw BadFile(*doubt);
  return {{std::ssize(rows_), std::ssize(columns)}, false, false, std::move(values)};
}

void TextTable::write(const std::vector<size_t>& columns, const std::vector<double>& values,
                      const std::function<void(std::string_view)>& sink) const {
  constexpr size_t kPieceBytes = 1 << 16;
  const char mark = decimal_mark_of(first_fraction_);
  std::string piece;
  const char* copied = text_.data();
  const double* value = values.data();
  Fields fields;
  for (const std::string_view row : rows_) {
    split_fields(row, delimiter_, fields);
    for (const size_t column : columns) {
      const std::string_view field = fields[column];
      piece.append(copied, field.data());
      // Between commas, a decimal comma needs the quotes that a whole number may have lacked.
      const size_t before = piece.find_last_not_of(' ');
      const bool needs_quotes =
          mark == delimiter_ && (before == std::string::npos || piece[before] != '"');
      if (needs_quotes) piece += '"';
      append_number(*value++, mark, piece);
      if (needs_quotes) piece += '"';
      copied = field.data() + field.size();
    }
    if (piece.size() > kPieceBytes) sink(std::exchange(piece, {}));
  }
  sink(piece.append(copied, text_.data() + text_.size()));
}

}  // namespace advecta::cli
