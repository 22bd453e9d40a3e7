#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "continuation/parameter_point.h"
#include "modes/spectrum.h"
#include "scattering/estimate.h"
#include "system/driven_system.h"

namespace qnmasym::inline response {

/// Some numbers at one frequency, or at one time.
struct Answer {
  std::vector<Estimates> values;  // each with one number, or with why it has none
  std::string shortfall{};        // the digits that those at a time lack
  bool has_tables = false;        // whose share is in the errors
};

/// The solutions of a driven problem at any frequency.
class Response {
 public:
  /// Reads the file, with the frequency set or not.
  using Load = std::function<DrivenSystem(const std::optional<ExactValue>& frequency)>;

  /// Throws InputError.
  explicit Response(Load load);

  /// Does now the work that all frequencies but 0 share. Throws what it would fail with at each.
  void prepare() const;
  /// The reports. Frequencies share vector lanes.
  std::vector<Answer> at(std::span<const ExactValue> frequencies, int digits) const;
  /// The components of Y at evenly spaced points. Throws ComputeError.
  Profile profile(const ExactValue& frequency, int points) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace qnmasym::inline response
