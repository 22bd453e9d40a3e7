#include "report/info.h"

#include "cli/commands.h"
#include "cli/input.h"
#include "formal/layered_points.h"
#include "modes/solver.h"
#include "support/errors.h"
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

/// The solutions keep their symbols, unless the file's values are special ones.
void add_boundaries(Info& info, const Source& source, LoadOptions load) {
  const ParameterValues values = file_values(info.system);
  if (is_rational(info.system)) {
    if (const ModeSolver solver(info.system); solver.holds_at(values)) {
      info.boundaries = solver.at(values).boundaries();
      return;
    }
  }
  load.use_values = true;
  info.evaluated = load_system(source, load);
  info.boundaries = ModeSolver(info.evaluated).at().boundaries();
}

}  // namespace

int run_info(const Options& options, Output& output) {
  const Source source = read_source(options.file);
  LoadOptions load;
  load.settings = options.settings;
  const System system = load_system(source, load);
  print_notes(system.notes);

  Info info{system, singular_points_by_piece(system), system, {}};
  std::string missing;
  try {
    if (system.boundaries.size() == 2) add_boundaries(info, source, load);
  } catch (const std::runtime_error& error) {
    missing = error.what();
  }
  output.write(options.format == Format::json ? info_json(info) : info_text(info));
  if (missing.empty()) return 0;
  print_error("the waves at the boundaries are missing: " + missing);
  return 1;
}

}  // namespace qnmasym::inline cli
