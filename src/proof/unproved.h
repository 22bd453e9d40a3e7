#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace qnmasym::inline proof {

/// A hypothesis could not be verified on one disc of frequencies. A smaller disc, or more terms, may do.
class Unproved : public std::runtime_error {
 public:
  enum class Cause : std::uint8_t {
    singular,  // something that is divided by may vanish in the disc
    path,      // no path was found that keeps off the singular points
    accuracy,  // the enclosure is too wide to decide
  };

  Unproved(Cause cause, const std::string& reason) : std::runtime_error(reason), cause_(cause) {}
  Cause cause() const { return cause_; }

 private:
  Cause cause_;
};

}  // namespace qnmasym::inline proof
