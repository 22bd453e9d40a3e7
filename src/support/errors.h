#pragma once

#include <stdexcept>

namespace qnmasym::inline support {

/// Bad input or usage, a refusal for size included: exit status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An InputError whose text already starts with FILE:LINE:COLUMN.
class LocatedError : public InputError {
 public:
  using InputError::InputError;
};

/// The input is valid, but the result cannot be delivered: exit status 1.
class ComputeError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace qnmasym::inline support
