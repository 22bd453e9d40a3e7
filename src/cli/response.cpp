// The commands for driven problems: response and evolve.
#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/input.h"
#include "cli/request.h"
#include "report/modes/spectrum.h"
#include "report/plot/plots.h"
#include "support/errors.h"
#include "support/split.h"
#include "sweep/driven_sweeps.h"
#include "sweep/engine.h"
#include "system/layers.h"

namespace qnmasym::inline cli {
namespace {

DrivenFamily driven_family(const Options& options, const Source& source, const ProblemFamily& family,
                           const Grid& grid) {
  DrivenFamily driven{source, {}, {}, grid.parameters(), family.system().frequency.name()};
  driven.options.settings = options.settings;
  driven.options.at = options.driven.at;
  for (const int order : {0, 1}) {
    for (const std::string& text : options.driven.data.at(order)) {
      for (const std::string& one : split_outside_brackets(text, ','))
        driven.data.at(order).push_back({order == 0 ? "--initial" : "--velocity", one});
    }
  }
  return driven;
}

int write_response_profile(const Options& options, const DrivenFamily& driven, System system,
                           const Grid& frequencies, Output& output) {
  if (options.format != Format::text && options.format != Format::csv)
    throw InputError("--profile writes CSV, and no other format");
  if (frequencies.size() != 1) throw InputError("--profile takes one frequency");
  const ExactValue omega = frequencies.point(0)[0];
  const Response response(
      [&](const std::optional<ExactValue>& frequency) { return driven.at({}, frequency); });
  const Profile profile = response.profile(omega, options.driven.points);
  system.unknowns = all_components(system);
  system.derivative_orders.clear();
  for (const std::string& name : system.unknowns)
    system.derivative_orders.push_back(name.ends_with('\'') ? 1 : 0);
  if (const auto& plot = options.scattering.plot)
    Output(plot).write(svg(profile_figure(profile, Mode{omega.ball()}, system)));
  output.write(profile_csv(profile, system));
  return 0;
}

template <class Job>
int run_with_plot(Job& job, const Options& options, Output& output) {
  const std::optional<std::string>& plot = options.scattering.plot;
  if (plot) job.plot(options.plan.shard);
  const int status = run_sweep(job, options.plan, row_style(options.format), output);
  if (plot) Output(plot).write(svg(job.figure()));
  return status;
}

}  // namespace

int run_response(const Options& options, Output& output) {
  const Source source = read_source(options);
  const NumberReader read = number_reader(source, options);
  const Grid grid(options.sweeps, read), frequencies({{"omega", options.scattering.omega}}, read, "--omega");
  const ProblemFamily family(source, options.settings, grid.parameters());
  const DrivenFamily driven = driven_family(options, source, family, grid);
  const DrivenSystem sample = driven.sample();
  print_notes(sample.system.notes);
  if (options.driven.profile)
    return write_response_profile(options, driven, sample.system, frequencies, output);
  ResponseSweep job(family, driven, sample, grid, frequencies, scattering_digits(options),
                    row_style(options.format));
  return run_with_plot(job, options, output);
}

int run_evolve(const Options& options, Output& output) {
  if (options.driven.data[0].empty() && options.driven.data[1].empty())
    throw InputError("evolve needs initial data, such as --initial 'u = exp(-(r - 10)^2)', or --velocity");
  const Source source = read_source(options);
  const NumberReader read = number_reader(source, options);
  const Grid grid(options.sweeps, read), times({{"t", options.driven.times}}, read, "--times");
  for (long k = 0; k < times.size(); ++k) {
    if (const ExactValue time = times.point(k)[0]; !time.im.is_zero() || time.re.sign() < 0)
      throw InputError(fmt::format("--times: a time is real and not negative, and {} is not", time.text));
  }
  const ProblemFamily family(source, options.settings, grid.parameters());
  const DrivenFamily driven = driven_family(options, source, family, grid);
  const DrivenSystem sample = driven.sample();
  print_notes(sample.system.notes);
  if (sample.has_sources) print_note("the file's sources are left out; the command 'response' uses them");
  const int threads = static_cast<int>(std::max(options.plan.jobs / grid.size(), 1L));
  EvolutionSweep job(family, driven, sample, grid, times, scattering_digits(options),
                     row_style(options.format), threads);
  return run_with_plot(job, options, output);
}

}  // namespace qnmasym::inline cli
