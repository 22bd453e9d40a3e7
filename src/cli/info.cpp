#include "report/info.h"

#include "cli/commands.h"
#include "cli/input.h"
#include "formal/layered_points.h"
#include "modes/solver.h"
#include "support/errors.h"
#include "support/work_limit.h"
#include "system/coefficients.h"

namespace qnmasym::inline cli {
namespace {

ParameterValues file_values(const System& system) {
  if (system.frequency_value) throw ComputeError("the frequency is set");
  ParameterValues values;
  for (const Parameter& parameter : system.parameters) {
    if (!parameter.value) throw ComputeError("'" + parameter.name + "' has no value; give it one with --set");
    if (parameter.symbolic) values.emplace(parameter.name, *parameter.value);
  }
  return values;
}

void add_waves(Info& info, const ModeProblem& problem) {
  info.boundaries = problem.boundaries();
  info.speeds = characteristic_speeds(problem.numeric());
}

/// The solutions keep their symbols, unless the file's values are special ones.
void add_boundaries(Info& info, const Source& source, LoadOptions load) {
  const ParameterValues values = file_values(info.evaluated);
  if (is_rational(info.evaluated)) {
    if (const ModeSolver solver(info.evaluated); solver.holds_at(values))
      return add_waves(info, solver.at(values));
  }
  load.use_values = true;
  info.evaluated = load_system(source, load);
  add_waves(info, ModeSolver(info.evaluated).at());
}

/// The system over the field of its matrix, if that of its points is too large to factor over: two horizons
/// from one quartic already make it 12 times as large.
System without_costly_points(System system) {
  constexpr int most_degree = 8;
  FieldPtr own = ground_field();
  for (const Scalar& entry : system.matrix.entries()) own = join(own, entry.field());
  if (system.field->dimension <= most_degree * own->dimension || !system.layers.pieces.empty()) return system;
  system.field = own;
  system.boundaries.clear();
  system.at.reset();
  std::erase_if(system.points, [&](const Point& point) {
    return point.position && !contains(own, point.position->field());
  });
  return system;
}

/// `missing` becomes the reason why it lacks the boundaries.
Info info_of(const System& system, const Source& source, const LoadOptions& load, std::string& missing) {
  const System listed = without_costly_points(system);
  Info info{listed, singular_points_by_piece(listed), system, {}};
  try {
    if (system.boundaries.size() == 2) add_boundaries(info, source, load);
  } catch (const std::runtime_error& error) {
    missing = error.what();
  }
  return info;
}

/// The work grows steeply with the number of symbols, so past a limit the parameters take their values.
Info affordable_info(const System& system, const Source& source, LoadOptions load, std::string& missing) {
  constexpr double most_products = 5e6;
  try {
    const WorkLimit limit(std::ranges::any_of(system.parameters, &Parameter::symbolic) ? most_products
                                                                                       : HUGE_VAL);
    return info_of(system, source, load, missing);
  } catch (const WorkLimit::Exceeded&) {
    if (!std::ranges::all_of(system.parameters, [](const Parameter& one) { return one.value.has_value(); }))
      throw ComputeError(
          "with so many symbols the algebra passes the limit of work; give parameters values, in the file or "
          "with --set");
  }
  print_notes(
      {"with so many symbols the algebra passes the limit of work, so the parameters have their values"});
  load.use_values = true;
  return info_of(load_system(source, load), source, load, missing);
}

}  // namespace

int run_info(const Options& options, Output& output) {
  const Source source = read_source(options);
  LoadOptions load;
  load.settings = options.settings;
  const System system = load_system(source, load);
  print_notes(system.notes);

  std::string missing;
  const Info info = affordable_info(system, source, load, missing);
  output.write(options.format == Format::json ? info_json(info) : info_text(info));
  if (missing.empty()) return 0;
  print_error("the waves at the boundaries are missing: " + missing);
  return 1;
}

}  // namespace qnmasym::inline cli
