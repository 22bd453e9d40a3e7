#include "report/rows/rows.h"

namespace qnmasym::inline report {

Cells RowField::columns() const {
  if (kind == Kind::frequency) return {"re", "im", "error"};
  if (kind == Kind::complex) return {key + ".re", key + ".im", key + ".error"};
  if (kind == Kind::real) return {key, key + ".error"};
  return {key};
}

std::string PointRows::status_name() const {
  if (status == PointStatus::ok) return empty() ? "empty" : "ok";
  return status == PointStatus::incomplete ? "incomplete" : "failed";
}

Cells number_entry(RowField::Kind kind, const Ball& midpoint, Wide error, int digits, RowStyle style) {
  const bool real = kind == RowField::Kind::real;
  Ball value = midpoint;
  if (real) arb_zero(acb_imagref(value.get()));
  const DecimalComplex number = has_guard_digits(style) ? with_guard_digits(value, error, digits)
                                                        : with_certain_digits(value, error, digits);
  return real ? Cells{number.re, number.error} : Cells{number.re, number.im, number.error};
}

DecimalComplex entry_number(const Cells& entry) {
  return {entry.front(), entry.size() > 2 ? entry[1] : "0", entry.back()};
}

void add_remark(std::string& note, const std::string& remark) {
  if (remark.empty()) return;
  note += (note.empty() ? "" : "; ") + remark.substr(0, remark.find_first_of("\r\n"));
}

}  // namespace qnmasym::inline report
