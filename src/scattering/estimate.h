#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "roots/function.h"

// Lists of numbers to a relative error, from two computations that share no rounding and no truncation.
namespace qnmasym::inline scattering {

/// A format that leaves out digits in doubt has some more computed than were asked for.
struct Digits {
  Digits(int wanted, int extra = 0) : asked(wanted), computed(wanted + extra) {}
  int asked, computed;
  bool are_optional = false;  // fewer will do if tables support no more
};

struct Estimate {
  Ball value;      // a midpoint
  Wide error = 0;  // bounds the distance from it to the true value

  /// Whether no precision told it from zero. The error is then absolute.
  bool vanishes() const { return value.size() == 0 && error > 0; }
};

struct Estimates {
  std::vector<Estimate> numbers;
  std::string failure;  // why there are none
};

/// One computation of one list.
struct Trial {
  size_t list;
  long bits;
  bool is_check;  // the second of the two
};

struct TrialResult {
  std::vector<Big> numbers;
  std::string failure;
};

using Trials = std::function<std::vector<TrialResult>(std::span<const Trial>)>;

/// Raises the precision of each list until its two computations agree well within 10^-digits in every number.
/// One that keeps shrinking through `most_extra_bits` more is taken for zero.
std::vector<Estimates> estimate(size_t lists, int digits, long most_extra_bits, const Trials& compute);

/// The same for one list, whose computation may throw ComputeError. So does this, if it fails.
std::vector<Estimate> estimate_one(int digits, long most_extra_bits,
                                   const std::function<std::vector<Big>(const Trial&)>& compute);

/// The error that goes with a value that is right to so many digits. It leaves room to round the value.
Wide allowed_error(const Ball& value, int digits);

}  // namespace qnmasym::inline scattering
