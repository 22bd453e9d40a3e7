#pragma once

#include <string>
#include <vector>

#include "formal/singular_points.h"
#include "modes/spectrum.h"
#include "modes/speeds.h"

// What `info` prints.
namespace qnmasym::inline report {

struct Info {
  System system;
  std::vector<SingularPoint> points;
  /// The system at the values of its parameters, or at least one that holds the boundaries' scalars.
  System evaluated;
  std::vector<BoundaryReport> boundaries;  // empty unless there are two
  CharacteristicSpeeds speeds{};
};

std::string info_text(const Info& info);
std::string info_json(const Info& info);

}  // namespace qnmasym::inline report
