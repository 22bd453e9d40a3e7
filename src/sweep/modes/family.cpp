#include "sweep/modes/family.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/function/atom.h"
#include "modes/tables.h"
#include "report/modes/boundaries.h"
#include "report/modes/mode_rows.h"
#include "support/errors.h"
#include "support/work_limit.h"
#include "system/coefficients.h"
#include "system/function_change.h"

namespace qnmasym::inline sweep {

ProblemFamily::ProblemFamily(Source source, std::vector<Setting> settings, const Grid& grid,
                             QuantityRequest quantities)
    : source_(std::move(source)),
      settings_(std::move(settings)),
      names_(grid.names()),
      quantities_(std::move(quantities)) {
  for (const Setting& setting : settings_) {
    if (std::ranges::count(names_, plain_name(setting.name)) > 0) {
      throw InputError(fmt::format("{} is given by both --set and --sweep", setting.name));
    }
  }
  const SweepPoint sample = load_sample(grid);
  if (system().boundaries.size() != 2) const ModeSolver refusal(system());
  source_.name = "FILE";  // later faults go into rows, which must not depend on the name
  prepare_symbolically(sample, grid.size());
}

std::vector<Setting> ProblemFamily::settings_at(const SweepPoint& point) const {
  std::vector<Setting> settings = settings_;
  for (size_t i = 0; i < names_.size(); ++i) settings.push_back({names_[i], point[i].text});
  return settings;
}

System ProblemFamily::load(const SweepPoint& point, bool symbolic) const {
  LoadOptions options;
  options.settings = settings_at(point);
  options.use_values = true;
  if (symbolic) options.keep_symbolic = names_;
  options.symbolic_zeros = symbolic && system().layers.breaks.empty();
  options.symbolic_exponents = options.symbolic_zeros && !is_rational(system());
  return load_system(source_, options);
}

/// A fault at each of several points spread over the grid is taken to be the file's.
SweepPoint ProblemFamily::load_sample(const Grid& grid) {
  constexpr long samples = 8;
  for (long k = 1; k <= samples; ++k) {
    SweepPoint point = grid.point((grid.size() - 1) * (3 * k % (samples + 1)) / samples);
    try {
      system_ = load(point, false);
      return point;
    } catch (const InputError&) {
      continue;
    }
  }
  system_ = load(grid.point(0), false);
  return grid.point(0);
}

/// Gives up once the work outweighs what the points would save.
void ProblemFamily::prepare_symbolically(const SweepPoint& sample, long points) {
  const WorkLimit limit(std::min(1e6 + 1e5 * static_cast<double>(points), 1e9));
  try {
    const System system = load(sample, true);
    independent_ = std::ranges::count_if(system.parameters, &Parameter::symbolic) == std::ssize(names_);
    // A system that is rational in exp(k r) is solved in that variable, which takes values.
    const bool is_plain = is_rational(system) || !(has_tables(system) || exponential_variable(*system_));
    if (independent_ && is_plain) solver_.emplace(system);
  } catch (const WorkLimit::Exceeded&) {
    return;
  } catch (const std::runtime_error&) {
    return;  // each point will say what fails there
  }
}

ModeProblem ProblemFamily::at(const SweepPoint& point) const {
  ParameterValues values;
  for (size_t i = 0; i < names_.size(); ++i) {
    values[names_[i]] = Scalar(point[i].re) + Scalar(point[i].im) * Scalar::imaginary_unit();
  }
  const bool reuse =
      solver_ && std::ranges::all_of(point, &SweepValue::gaussian) && solver_->holds_at(values);
  ModeProblem problem = reuse ? solver_->at(values) : ModeSolver(load(point, false)).at();
  if (problem.has_boundary_problem()) throw ComputeError(boundary_problem(problem.boundaries()));
  return problem;
}

void ProblemFamily::add_quantities(const SweepPoint& point, const ModeProblem& problem, Digits digits,
                                   Spectrum& spectrum) const {
  scattering::add_quantities(quantities_, problem, source_, settings_at(point), digits, spectrum);
}

Cells ProblemFamily::evident_values(const SweepPoint& point) const {
  Cells cells;
  for (const auto& [name, value] : parameter_values(system())) {
    const auto swept = std::ranges::find(names_, name);
    cells.push_back(swept != names_.end() ? point[swept - names_.begin()].text : independent_ ? value : "");
  }
  return cells;
}

Cells ProblemFamily::values(const SweepPoint& point) const {
  Cells cells = evident_values(point);
  if (std::ranges::count(cells, "") == 0) return cells;
  try {
    const AtomScope atoms;
    const auto loaded = parameter_values(load(point, false));
    for (size_t i = 0; i < cells.size(); ++i) {
      if (cells[i].empty()) cells[i] = loaded[i].second;
    }
  } catch (const std::runtime_error&) {
    return cells;  // the point's row says why
  }
  return cells;
}

}  // namespace qnmasym::inline sweep
