#pragma once

#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpz.h>

namespace qnmasym::inline numeric {

/// An owned fmpz, for scratch values around FLINT calls.
class Integer {
 public:
  Integer() = default;
  Integer(const Integer&) = delete;
  Integer& operator=(const Integer&) = delete;
  ~Integer() { fmpz_clear(&value_); }
  operator fmpz*() { return &value_; }
  operator const fmpz*() const { return &value_; }

 private:
  fmpz value_ = 0;
};

}  // namespace qnmasym::inline numeric
