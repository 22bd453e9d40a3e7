#include "report/rows/comparison.h"

#include <algorithm>

namespace qnmasym::inline report {
namespace {

Rational exact(const std::string& decimal) { return exact_decimal(decimal).value_or(0); }

bool overlap(const DecimalComplex& a, const DecimalComplex& b) {
  const Rational re = exact(a.re) - exact(b.re);
  const Rational im = exact(a.im) - exact(b.im);
  const Rational reach = exact(a.error) + exact(b.error);
  return re * re + im * im <= reach * reach;
}

/// The significant digits of the larger part; none if the number may be zero.
std::string leading_digits(const DecimalComplex& number) {
  const std::string& part = exact(number.re).abs() >= exact(number.im).abs() ? number.re : number.im;
  if (exact(part).abs() <= exact(number.error)) return {};
  std::string digits = part.substr(0, part.find('e'));
  std::erase(digits, '.');
  return digits.substr(digits.find_first_not_of("-0"));
}

/// A power of ten has one digit more when it was rounded up to.
bool equally_long(const DecimalComplex& a, const DecimalComplex& b) {
  std::string shorter = leading_digits(a);
  std::string longer = leading_digits(b);
  if (shorter.size() > longer.size()) std::swap(shorter, longer);
  const bool carried = longer.starts_with('1') && longer.find_first_not_of('0', 1) == std::string::npos;
  return shorter.empty() || longer.size() <= shorter.size() + (carried ? 1 : 0);
}

bool same_result(const Row& a, const Row& b, const RowFormat& format) {
  if (a.entries.size() != b.entries.size()) return false;
  for (size_t i = 0; i < a.entries.size(); ++i) {
    const RowField& field = format.layout().fields[i];
    if (a.entries[i].size() != b.entries[i].size()) return false;
    if (field.kind == RowField::Kind::count && a.entries[i] != b.entries[i]) return false;
    if (!field.is_number() || a.entries[i].empty()) continue;
    const DecimalComplex x = entry_number(a.entries[i]);
    const DecimalComplex y = entry_number(b.entries[i]);
    // In text the certain digits vary, and the widths of the header tell what was asked.
    if (!overlap(x, y) || (has_guard_digits(format.style()) && !equally_long(x, y))) return false;
  }
  return true;
}

}  // namespace

bool is_among(const std::vector<Row>& written, const std::vector<Row>& computed, const RowFormat& format) {
  std::vector<Row> free = computed;
  for (const Row& row : written) {
    const auto match =
        std::ranges::find_if(free, [&](const Row& other) { return same_result(row, other, format); });
    if (match == free.end()) return false;
    free.erase(match);
  }
  return true;
}

}  // namespace qnmasym::inline report
