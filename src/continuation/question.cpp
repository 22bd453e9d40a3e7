#include "continuation/question.h"

#include <fmt/format.h>

#include <algorithm>

#include "continuation/values/reports.h"
#include "language/syntax/suggestion.h"
#include "support/errors.h"

namespace qnmasym::inline continuation {
namespace {

void require_parameter(const System& system, const std::string& name, const char* option) {
  std::vector<std::string> names;
  for (const Parameter& parameter : system.parameters) names.push_back(parameter.name);
  if (std::ranges::count(names, name) == 0)
    throw InputError(
        fmt::format("{}: the file has no parameter '{}'{}", option, name, suggestion(name, names)));
}

}  // namespace

std::vector<Quantity> Question::expected(const System& system) const {
  using Kind = Quantity::Kind;
  require_free_scale(system);
  for (const std::string& name : target.solved_for) require_parameter(system, name, "--for");
  for (const std::string& name : target.varied) require_parameter(system, name, "--over");
  for (const Report* centre : requested_by(system, "--series")) {
    if (needs_a_mode(*centre, system))
      throw InputError(fmt::format("--series: {} may hold parameters, but no result", centre->text));
  }
  std::vector<Quantity> all;
  for (const Separation& separation : system.separations)
    all.push_back({Kind::separation, separation.constant.name(), {}});
  for (const Quantity& quantity : quantities.expected(system)) all.push_back(quantity);
  for (const Report& report : system.reports) all.push_back({Kind::report, report.name, {}});
  for (const auto& [name, order] : series) {
    require_parameter(system, name, "--series");
    for (int k = 0; k <= order; ++k) all.push_back({Kind::series, fmt::format("{}.{}", name, k), {}});
  }
  for (const std::string& name : target.unknowns()) all.push_back({Kind::solved, name, {}});
  return all;
}

}  // namespace qnmasym::inline continuation
