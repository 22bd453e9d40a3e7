#include "cli/commands.h"
#include "cli/input.h"
#include "cli/request.h"
#include "report/modes/mode_rows.h"
#include "report/scattering/connection_report.h"
#include "support/errors.h"

namespace qnmasym::inline cli {

int run_connect(const Options& options, Output& output) {
  const ScatteringOptions& own = options.scattering;
  read_number(own.omega, "--omega");  // so that a fault in it is named as this option's
  const Source source = read_source(options.file);
  LoadOptions load;
  load.settings = options.settings;
  load.use_values = true;
  const System system = load_system(source, load);
  print_notes(system.notes);
  const ModeProblem problem = ModeSolver(system).at();
  load.settings.push_back({system.frequency.name(), own.omega});
  load.may_set_frequency = true;
  const System special = load_system(source, load);
  const ConnectionMatrix connection =
      connection_matrix(problem, special, digits_to_compute(own.digits, row_style(options.format)));
  output.write(options.format == Format::json ? connection_json(connection, special, own.digits)
                                              : connection_text(connection, special, own.digits));
  return 0;
}

}  // namespace qnmasym::inline cli
