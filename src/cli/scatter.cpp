#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/input.h"
#include "cli/request.h"
#include "support/errors.h"
#include "support/split.h"
#include "sweep/engine.h"
#include "sweep/scatter_sweep.h"

namespace qnmasym::inline cli {
namespace {

Grid read_frequencies(const std::string& text, const NumberReader& read) {
  Grid grid({{"omega", text}}, read, "--omega");
  // A range is real, so only the items of a list need a look.
  for (long k = 0; k < std::ssize(split_outside_brackets(text, ',')); ++k) {
    const ExactValue value = grid.point(k)[0];
    if (!value.im.is_zero()) {
      throw InputError(fmt::format(
          "--omega: scatter needs real frequencies, not {}; `connect` takes a complex one", value.text));
    }
    if (grid.size() == 1 && value.re.is_zero())
      throw InputError("--omega: no wave travels at a frequency of zero");
  }
  return grid;
}

}  // namespace

int run_scatter(const Options& options, Output& output) {
  const ScatteringOptions& own = options.scattering;
  const Source source = read_source(options);
  const NumberReader read = number_reader(source, options);
  const Grid grid(options.sweeps, read), frequencies = read_frequencies(own.omega, read);
  const ProblemFamily family(source, options.settings, grid.parameters());
  print_notes(family.system().notes);
  const RowStyle style = row_style(options.format);
  ScatterSweep job(family, grid, frequencies, scattering_digits(options), style);
  if (own.plot) job.plot(options.plan.shard);
  const int status = run_sweep(job, options.plan, style, output);
  if (own.plot) Output(own.plot).write(svg(job.figure()));
  return status;
}

}  // namespace qnmasym::inline cli
