#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "table/approximant.h"

namespace qnmasym::inline table {

/// A column's number, from 1, or its header.
using ColumnChoice = std::variant<int, std::string>;

/// The smooth function that one column of a table samples, against the first column.
///
/// Data fix a function only within their rounding and their spacing. So beside the best fit there are
/// alternatives that suit the data as well. For any result R that depends smoothly on the function,
///   safety_factor max_k |R(approximant(k)) - R(approximant(0))|
/// bounds the error that the table causes. The same file always gives the same approximants.
class SmoothFunction {
 public:
  static constexpr int alternatives = 4;
  /// Each alternative moves a result by a random amount at least as wide as its true error. All four fall
  /// short of that error by this factor in fewer than one case in 3,000.
  static constexpr double safety_factor = 8;

  /// Both throw InputError, as "NAME, line N: cause". A message calls the file `name`, or else by its path.
  static SmoothFunction read(const std::string& path, const ColumnChoice& column,
                             const std::string& name = "");
  static SmoothFunction parse(const std::string& name, std::string_view bytes, const ColumnChoice& column);

  const std::string& name() const { return name_; }
  long rows() const { return rows_; }
  /// The least and the greatest abscissa, exactly as printed.
  const Rational& low() const { return approximant().pieces.front().low; }
  const Rational& high() const { return approximant().pieces.back().high; }
  /// Whether x is in the range, or misses it by no more than the rounding of a printed end, as 1/3 does
  /// 0.333333.
  bool covers(double x) const;
  /// The first piece that overlaps an interval and whose rows step over a feature: the error between them is
  /// as large as all the variation of the column. Null if there is none.
  const ChebyshevPiece* unresolved_piece(double low, double high) const;

  /// Number 0 is the best fit, and 1 to `alternatives` are the others. All have the same break points and
  /// zeros.
  const Approximant& approximant(int number = 0) const { return approximants_.at(number); }
  /// Roughly the error of the values between the rows, relative to the largest. For messages and first
  /// guesses.
  double relative_error() const { return relative_error_; }

 private:
  SmoothFunction() = default;

  std::string name_;
  long rows_ = 0;
  double lowest_covered_ = 0, highest_covered_ = 0, relative_error_ = 0;
  std::vector<Approximant> approximants_;
  std::vector<size_t> unresolved_;
};

}  // namespace qnmasym::inline table
