#include "support/encoding.h"

#include <unicode/ucnv.h>
#include <unicode/ucnv_cb.h>
#include <unicode/ucsdet.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <span>
#include <stdexcept>

namespace qnmasym::inline support {
namespace {

/// The form of Unicode that ICU finds at the start of the text.
const char* encoding_of(std::string_view bytes, UErrorCode& status) {
  constexpr size_t start = 256;
  constexpr int no_evidence = 10;  // the confidence that ICU gives to any bytes as UTF-16
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), bytes.data(), static_cast<int>(std::min(bytes.size(), start)), &status);
  int count = 0;
  const UCharsetMatch** matches = ucsdet_detectAll(detector.getAlias(), &count, &status);
  for (const UCharsetMatch* match : std::span(matches, count)) {
    const char* name = ucsdet_getName(match, &status);
    if (std::string_view(name).starts_with("UTF-") && ucsdet_getConfidence(match, &status) > no_evidence)
      return name;
  }
  return "UTF-8";
}

/// ICU calls this for bytes that are no UTF-8.
void as_windows_1252(const void* /*context*/, UConverterToUnicodeArgs* target, const char* bytes, int length,
                     UConverterCallbackReason reason, UErrorCode* status) {
  if (reason > UCNV_IRREGULAR) return;
  *status = U_ZERO_ERROR;
  const icu::UnicodeString text(bytes, length, "windows-1252");
  ucnv_cbToUWriteUChars(target, text.getBuffer(), text.length(), 0, status);
}

}  // namespace

std::u32string decode_text(std::string_view bytes) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUConverterPointer converter(ucnv_open(encoding_of(bytes, status), &status));
  ucnv_setToUCallBack(converter.getAlias(), as_windows_1252, nullptr, nullptr, nullptr, &status);
  const icu::UnicodeString units(bytes.data(), static_cast<int>(bytes.size()), converter.getAlias(), status);
  if (U_FAILURE(status) != 0) throw std::runtime_error(std::string("ICU fails with ") + u_errorName(status));
  std::u32string text;
  text.reserve(units.length());
  char32_t previous = 0;
  for (int k = 0; k < units.length(); k = units.moveIndex32(k, 1)) {
    const char32_t code = units.char32At(k);
    const bool ends_line = code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029;
    if (code != 0xFEFF && (code != '\n' || previous != '\r')) text += ends_line ? U'\n' : code;
    previous = code;
  }
  return text;
}

std::string to_utf8(char32_t character) {
  if (character < 0x80) return {static_cast<char>(character)};
  std::string bytes;
  return icu::UnicodeString(static_cast<UChar32>(character)).toUTF8String(bytes);
}

}  // namespace qnmasym::inline support
