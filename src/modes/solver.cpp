#include "modes/solver.h"

#include <fmt/format.h>

#include "algebra/function/elementary.h"
#include "modes/boundary_report.h"
#include "modes/profile.h"
#include "modes/search/candidates.h"
#include "modes/search/listing.h"
#include "modes/search/search.h"
#include "modes/separation/constants.h"
#include "modes/tables.h"
#include "support/errors.h"
#include "system/coefficients.h"
#include "system/function_change.h"
#include "system/layers.h"
#include "system/problem_change.h"
#include "system/sample.h"

namespace qnmasym::inline modes {
namespace {

// Of the frequency scale: how far a zero may lie from an eigenvalue of the spectral stage, and from a seed.
constexpr double candidate_reach = 0.05, seed_reach = 0.1;

/// A frequency that is given beside an eigenvalue has the file's value, unless it is among those.
Valuation valuation(const System& system, const ParameterValues& values) {
  Valuation result;
  for (const Parameter& parameter : system.parameters) {
    if (parameter.name == system.wave_frequency && parameter.symbolic && parameter.value)
      result.set(Symbol(parameter.name), *parameter.value);
  }
  for (const auto& [name, value] : values) result.set(Symbol(name), value);
  return result;
}

/// The candidates worth trying for a request. Those right of the imaginary axis stand for their
/// mirror images.
std::vector<Seed> promising(const std::vector<Complex>& guesses, const ModeRequest& request, double scale) {
  constexpr double off_the_axis = 0.01;
  std::vector<Seed> seeds;
  for (const Complex omega : guesses) {
    if (request.window ? contains(*request.window, omega)
                       : !request.near && omega.real() >= off_the_axis * scale)
      seeds.push_back({omega});
  }
  if (!request.window)
    seeds.resize(std::min<size_t>(seeds.size(), request.count.value_or(default_mode_count)));
  return seeds;
}

void search(Survey& survey, const ModeRequest& request) {
  const int count = request.count.value_or(default_mode_count);
  if (request.window) return search_window(survey, *request.window);
  if (request.near) return search_near(survey, *request.near);
  if (request.ranking == Ranking::least_damped) {
    if (!survey.problem().system().is_frequency && survey.is_open())
      throw InputError(
          "an eigenvalue has no damping to order it by; give --window, --near, --lowest or --highest");
    search_least_damped(survey, count, request.count.has_value());
  } else {
    search_by_real_part(survey, count, request.ranking == Ranking::lowest ? 1 : -1);
  }
  const std::optional<std::string> obstacle = survey.bounds().obstacle();
  if (const std::optional<Rectangle>& counted = survey.spectrum.counted; obstacle && counted)
    note_unbounded(survey, *obstacle + ", so nothing bounds the modes",
                   widened(*counted, extent_of(*counted)));
}

void add_remarks(const Determinant& determinant, const ModeRequest& request, Spectrum& spectrum) {
  if (request.count && std::ssize(spectrum.modes) < *request.count && spectrum.missing.empty()) {
    spectrum.missing.push_back(
        fmt::format("only {} of the {} modes could be confirmed", spectrum.modes.size(), *request.count));
  }
  if (std::ranges::any_of(spectrum.modes, [](const Mode& mode) { return mode.omega.size() == 0; })) {
    spectrum.notes.emplace_back(determinant.problem().system().is_frequency
                                    ? "omega = 0 is a static solution; its error is absolute"
                                    : "the error of the eigenvalue 0 is absolute");
  }
  if (determinant.connection().side(0).has_moving_branch_points()) {
    spectrum.notes.emplace_back(
        "the solutions branch at a point that moves with the frequency; they are matched along the real "
        "axis, and the determinant has a cut where that point lies between the boundaries");
  }
}

/// The same modes in the variable exp(k r), if the system has series in it. That reaches the modes on the
/// negative imaginary axis too, where no ray lets an exponential tail fade. Doubles must tell the images of
/// its features apart, whose `spread` is as in Features.
std::shared_ptr<SymbolicProblem> in_exponential_variable(const System& system, double spread) {
  constexpr double widest_box = 8, widest_line = 60;
  const auto needs_its_variable = [](const Boundary& boundary) {
    return boundary.condition == Condition::chosen || boundary.condition == Condition::regular;
  };
  const auto has_own_unknowns = [](const Piece& piece) { return !piece.unknowns.empty(); };
  const std::vector<Break>& breaks = system.layers.breaks;
  if (is_rational(system) || std::ranges::any_of(system.parameters, &Parameter::symbolic) ||
      !std::ranges::all_of(breaks, &Break::is_continuous) ||
      std::ranges::any_of(system.layers.pieces, has_own_unknowns) ||
      std::ranges::any_of(system.boundaries, needs_its_variable) || has_tables(system))
    return nullptr;
  const Point &first = system.boundaries[0].point, &second = system.boundaries[1].point;
  const bool is_box = first.position && second.position;
  const std::optional<Scalar> exponential = exponential_variable(system);
  if (!exponential || (is_box && !breaks.empty()) ||
      spread > (is_box || !breaks.empty() ? widest_box : widest_line))
    return nullptr;
  // Seen from a large image of a finite boundary, all the other points would coincide.
  const bool falls = (first.position && second.negative) || (second.position && first.negative);
  try {
    System changed = system;
    change_variable_of_problem(changed, {Symbol("exp_" + system.variable.name()),
                                         falls ? exponential->inverse() : *exponential, false});
    auto problem = std::make_shared<SymbolicProblem>(changed);
    const auto lacks_series = [](const BoundaryAlgebra& side) {
      return side.families[0].model_error.has_value();
    };
    return std::ranges::any_of(problem->sides, lacks_series) ? nullptr : problem;
  } catch (const InputError&) {
    return nullptr;  // a condition holds the variable itself, or a boundary has no image
  } catch (const ComputeError&) {
    return nullptr;  // the file's own variable gets its turn, and its words in any message
  }
}

std::shared_ptr<const SymbolicProblem> in_best_variable(const System& posed) {
  if (posed.boundaries.size() != 2)
    return std::make_shared<const SymbolicProblem>(posed);  // which refuses it
  const Features features(posed, sample_values(posed));
  const Placement placement = features.placement();
  std::shared_ptr<SymbolicProblem> problem =
      in_exponential_variable(placed(posed, {placement.centre, placement.unit}), features.spread());
  const bool changes = problem || placement.moves();
  try {
    if (!problem)
      problem = std::make_shared<SymbolicProblem>(split_at_table_breaks(placed(posed, placement)));
  } catch (const ComputeError&) {
    if (!placement.moves()) throw;
    return std::make_shared<const SymbolicProblem>(
        split_at_table_breaks(posed));  // for a message in the file's variable
  }
  problem->placement = placement;
  if (changes) problem->written = placed(posed, features.placement(false));
  return problem;
}

}  // namespace

/// The parts after the first are built when they are first needed.
struct ModeProblem::State {
  ParameterValues values;
  NumericProblem problem;
  std::optional<Determinant> built;
  std::vector<BoundaryReport> reports;

  State(const std::shared_ptr<const SymbolicProblem>& symbolic, const ParameterValues& given)
      : values(given), problem(symbolic, valuation(symbolic->system, values), {0}) {}
  const Determinant& determinant() { return built ? *built : built.emplace(problem); }
};

ModeProblem::ModeProblem(const std::shared_ptr<const SymbolicProblem>& symbolic,
                         const ParameterValues& values)
    : state_(std::make_shared<State>(symbolic, values)) {}

const std::vector<BoundaryReport>& ModeProblem::boundaries() const {
  if (!state_->reports.empty()) return state_->reports;
  state_->reports = {describe_boundary(state_->problem, 0), describe_boundary(state_->problem, 1)};
  const std::optional<System> written = state_->problem.symbolic->as_in_file();
  if (!written) return state_->reports;
  try {
    const NumericProblem problem(std::make_shared<const SymbolicProblem>(split_at_table_breaks(*written)),
                                 state_->problem.evaluate.parameters(), {0}, &state_->problem.layout);
    state_->reports = {describe_boundary(problem, 0), describe_boundary(problem, 1)};
  } catch (const std::runtime_error&) {
    // Beside a wall such as exp(r) the solutions are series only in the exponential.
    if (written->variable != state_->problem.system().variable) return state_->reports;
    for (const int side : {0, 1}) state_->reports[side].boundary = written->boundaries[side];
  }
  return state_->reports;
}

bool ModeProblem::has_boundary_problem() const {
  const std::optional<System>& written = state_->problem.symbolic->written;
  if (written && written->variable != state_->problem.system().variable)
    return std::ranges::any_of(boundaries(),
                               [](const BoundaryReport& report) { return !report.problem.empty(); });
  return std::ranges::any_of(state_->problem.selections,
                             [](const Selection& one) { return !one.problem().empty(); });
}

Spectrum ModeProblem::find(const ModeRequest& request, const Precedent& precedent) const {
  const Determinant& determinant = state_->determinant();
  Survey survey(determinant, request,
                !request.window && !request.near && request.ranking == Ranking::least_damped, precedent);
  std::optional<Candidates> candidates;
  if (request.resolution) {
    candidates.emplace(determinant, request);
    survey.seed(promising(candidates->converged(), request, determinant.scale()),
                candidate_reach * determinant.scale());
  } else {
    survey.seed(precedent.seeds, seed_reach * determinant.scale());
  }
  search(survey, request);
  survey.warn_of_tails();
  survey.leave_precedent();
  if (precedent.has_clear_cuts && !survey.spectrum.precedent.has_clear_cuts)
    return find(request, {precedent.seeds});
  add_remarks(determinant, request, survey.spectrum);
  if (const auto& constants = state_->problem.constants) {
    for (Mode& mode : survey.spectrum.modes) mode.quantities = constants->at(mode, mode.omega.to_complex());
    for (std::vector<Mode>* list : {&survey.spectrum.on_cut, &survey.spectrum.degenerate}) {
      for (Mode& one : *list) one.quantities = constants->at(one, one.from);
    }
  }
  if (candidates) candidates->judge(survey.zeros(), survey.spectrum);
  add_table_errors(state_->problem.system(), request, survey.spectrum);
  return std::move(survey.spectrum);
}

std::optional<Complex> ModeProblem::polish(Complex guess, double reach) const {
  const Determinant& determinant = state_->determinant();
  const FunctionOfProbes function(
      [&](std::span<const Probe> probes) { return determinant.values(probes, 1); });
  double cost = 0;
  const std::vector<Zero> zeros = locate(function, {}, {}, {{{guess, guess}, reach, reach / 20}}, cost)[0];
  return zeros.empty() ? std::nullopt : std::optional(zeros[0].place.z);
}

Mode ModeProblem::sharpened(const Mode& mode, int digits, int threads) const {
  if (has_tables(state_->problem.system())) return mode;  // their error would stay
  try {
    const std::vector<Mode> finer = refined_again(state_->determinant(), mode, digits, threads);
    const Precision precision(2 * bits_for(digits));
    const bool same = finer.size() == 1 && (finer[0].omega - mode.omega).size() <= 2 * mode.error;
    if (!same || finer[0].error >= mode.error) return mode;
    Mode result = finer[0];
    result.quantities = mode.quantities;
    if (mode.omega.imag().is_zero()) make_real(result);
    settle(result, mode.omega.real().is_zero());
    if (const auto& constants = state_->problem.constants)
      std::ranges::copy(constants->at(result, result.from), result.quantities.begin());
    return result;
  } catch (const ComputeError&) {
    return mode;
  }
}

Profile ModeProblem::profile(const Mode& mode, int points, std::optional<size_t> block) const {
  return mode_profile(as_written().determinant(), mode, points, block);
}

ModeProblem ModeProblem::as_written() const {
  const std::optional<System>& written = state_->problem.symbolic->written;
  return written ? ModeProblem(std::make_shared<const SymbolicProblem>(split_at_table_breaks(*written)),
                               state_->values)
                 : *this;
}

ModeProblem ModeProblem::with_all_solutions(int side) const {
  const SymbolicProblem& symbolic = *state_->problem.symbolic;
  if (std::ranges::none_of(symbolic.sides[side].families, &LocalFamily::is_cut_short)) return *this;
  return {std::make_shared<const SymbolicProblem>(symbolic.system, Wanted::all), state_->values};
}

const NumericProblem& ModeProblem::numeric() const { return state_->problem; }

const Determinant& ModeProblem::determinant() const { return state_->determinant(); }

ModeSolver::ModeSolver(const System& system)
    : posed_(std::make_shared<const System>(
          without_idle_breaks(system.in_wave_frequency ? *system.in_wave_frequency : system))),
      symbolic_(in_best_variable(*posed_)) {
  if (system.in_wave_frequency && !holds_at({}))
    throw ComputeError("the waves at the boundaries have no direction at this value of " +
                       system.wave_frequency);
}

bool ModeSolver::holds_at(const ParameterValues& values) const {
  if (values.empty()) return symbolic_->holds_at(valuation(*posed_, {}));
  const Placement& placement = symbolic_->placement;
  // The file's own breaks might pass the added ones.
  if (has_tables(*posed_) || (!placement.breaks.empty() && !posed_->layers.breaks.empty())) return false;
  try {
    const Valuation parameters = valuation(*posed_, values);
    return Features(*posed_, parameters).placement() == placement && symbolic_->holds_at(parameters);
  } catch (const InputError&) {
    return false;  // a division by zero
  }
}

}  // namespace qnmasym::inline modes
