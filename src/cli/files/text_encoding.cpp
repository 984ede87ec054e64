#include "src/cli/files/text_encoding.h"

#include <iconv.h>

#include "src/cli/files/array.h"

namespace advecta::cli {
namespace {

// Without a mark, wide text gives itself away by the zeros in its first character.
const char* wide_encoding_of(std::string_view bytes) {
  if (bytes.starts_with(std::string_view("\xff\xfe\0\0", 4))) return "UTF-32LE";
  if (bytes.starts_with(std::string_view("\0\0\xfe\xff", 4))) return "UTF-32BE";
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xff\xfe") || (bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff") || (bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

std::string to_utf8(std::string& bytes, const char* encoding) {
  std::string text(bytes.size() / 2 * 3, '\0');
  char* from = bytes.data();
  char* to = text.data();
  size_t unread = bytes.size();
  size_t room = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1)
    throw BadFile("this system cannot read ", encoding);
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  if (unread > 0) {
    throw BadFile("it starts like ", encoding, " text, but is not at byte ", bytes.size() - unread);
  }
  text.resize(text.size() - room);
  return text;
}

}  // namespace

std::string plain_text(std::string bytes) {
  if (bytes.starts_with("PK\3\4")) {
    throw BadFile("it is a zip archive, such as .npz or .xlsx; save one array as .npy or as text");
  }
  if (bytes.starts_with("\x1f\x8b")) throw BadFile("it is compressed; pipe it through zcat");
  if (const char* encoding = wide_encoding_of(bytes)) bytes = to_utf8(bytes, encoding);
  if (bytes.find('\0') != std::string::npos) throw BadFile("it is neither text nor a .npy file");
  size_t start = 0;
  while (bytes.compare(start, 3, "\xef\xbb\xbf") == 0) start += 3;
  if (bytes.ends_with('\x1a')) bytes.pop_back();  // DOS's end of file

  size_t kept = 0;
  for (size_t i = start; i < bytes.size(); ++i) {
    if (bytes[i] == '\r' && bytes[i + 1] == '\n') continue;
    bytes[kept++] = bytes[i] == '\r' ? '\n' : bytes[i];
  }
  bytes.resize(kept);
  if (!bytes.ends_with('\n')) bytes.push_back('\n');
  return bytes;
}

}  // namespace advecta::cli
