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

Grid read_frequencies(const std::string& text) {
  try {
    Grid grid({{"omega", text}});
    // A range is real, so only the items of a list need a look.
    for (long k = 0; k < std::ssize(split_outside_brackets(text, ',')); ++k) {
      const SweepValue value = grid.point(k)[0];
      if (!value.im.is_zero()) {
        throw InputError(fmt::format(
            "--omega: scatter needs real frequencies, not {}; `connect` takes a complex one", value.text));
      }
      if (grid.size() == 1 && value.re.is_zero())
        throw InputError("--omega: no wave travels at a frequency of zero");
    }
    return grid;
  } catch (const InputError& error) {
    constexpr std::string_view other_option = "--sweep";
    std::string message = error.what();
    if (const size_t at = message.find(other_option); at != std::string::npos)
      throw InputError(message.replace(at, other_option.size(), "--omega"));
    throw;
  }
}

}  // namespace

int run_scatter(const Options& options, Output& output) {
  const ScatteringOptions& own = options.scattering;
  const Grid grid(options.sweeps), frequencies = read_frequencies(own.omega);
  const ProblemFamily family(read_source(options.file), options.settings, grid);
  print_notes(family.system().notes);
  const RowStyle style = row_style(options.format);
  ScatterSweep job(family, grid, frequencies, scattering_digits(options), style);
  if (own.plot) job.plot(options.plan.shard);
  const int status = run_sweep(job, options.plan, style, output);
  if (own.plot) Output(own.plot).write(svg(job.figure()));
  return status;
}

}  // namespace qnmasym::inline cli
