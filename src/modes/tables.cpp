#include "modes/tables.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "algebra/function/tabulated.h"
#include "algebra/print/notation.h"
#include "modes/search/listing.h"
#include "modes/search/survey.h"
#include "modes/separation/constants.h"
#include "modes/solver.h"
#include "support/errors.h"
#include "system/dependence.h"
#include "system/layers.h"
#include "system/sample.h"
#include "table/choice.h"

namespace qnmasym::inline modes {
namespace {

constexpr int ladder_octaves = 40, rungs_per_octave = 2;  // of the distance from each end
constexpr int halvings = 60;
constexpr long spare_bits = 256;  // a weakly damped mode has more digits than were asked

std::vector<Symbol> tables_in(const std::vector<Scalar>& values) {
  std::vector<Symbol> atoms = atoms_in(values);
  std::erase_if(atoms, [](Symbol atom) { return atom_of(atom)->kind != Atom::Kind::table; });
  return atoms;
}

/// Rising points of an interval, which crowd towards its ends.
std::vector<double> ladder_in(double low, double high) {
  std::vector<double> points;
  for (int k = -ladder_octaves * rungs_per_octave; k <= ladder_octaves * rungs_per_octave; ++k) {
    const double z = std::exp2(static_cast<double>(k) / rungs_per_octave);
    points.push_back(std::isfinite(high - low) ? (low + high * z) / (1 + z)
                     : std::isfinite(low)      ? low + z
                     : std::isfinite(high)     ? high - 1 / z
                                               : z - 1 / z);
  }
  return points;
}

/// Appends the values of the variable in an interval at which a table changes its piece.
void add_crossings(Symbol table, Symbol variable, Valuation values, double low, double high,
                   std::vector<double>& crossings) {
  const Atom& atom = *atom_of(table);
  const SmoothFunction& function = *atom.table->function;
  const auto argument = [&](double r) {
    values.place(variable, r);
    return values(atom.argument).to_complex().real();
  };
  const std::vector<double> ladder = ladder_in(low, high);
  std::vector<double> arguments;
  arguments.reserve(ladder.size());
  for (const double r : ladder) {
    if (function.covers(arguments.emplace_back(argument(r)))) continue;
    throw ComputeError(fmt::format(
        "the first column of {} covers {:.8g} to {:.8g}, but at {} = {:.6g}, between the boundaries, it is "
        "needed at {:.8g}; "
        "move the boundary, continue the table with 'if', or give it against a compact argument such as 1/{}",
        function.name(), function.low().to_double(), function.high().to_double(), variable.name(), r,
        arguments.back(), variable.name()));
  }
  const auto [least, greatest] = std::ranges::minmax(arguments);
  if (const ChebyshevPiece* piece = function.unresolved_piece(least, greatest)) {
    throw ComputeError(fmt::format(
        "the rows of {} are too far apart to follow the function from {:.8g} to {:.8g}; add rows where it "
        "changes quickly, or split the table with 'if' where it jumps",
        function.name(), piece->low.to_double(), piece->high.to_double()));
  }
  for (const Rational& point : function.approximant().break_points()) {
    const double x = point.to_double();
    for (size_t k = 1; k < ladder.size(); ++k) {
      if ((arguments[k - 1] < x) == (arguments[k] < x)) continue;
      double below = ladder[k - 1], above = ladder[k];
      for (int step = 0; step < halvings; ++step) {
        const double middle = (below + above) / 2;
        ((argument(middle) < x) == (arguments[k] < x) ? above : below) = middle;
      }
      crossings.push_back(above);
    }
  }
}

/// The zeros of a slightly different problem, by one step of Newton's method. None where the determinant is
/// not straight as far as that step goes.
std::vector<std::optional<Mode>> after_one_step(const Determinant& determinant,
                                                const std::vector<Mode>& zeros) {
  constexpr double baseline_share = 0x1p-10, most_bent = 0.02;
  constexpr long guard_bits = 8;  // under the error of a zero, even when the step is multiplied for safety
  std::vector<Probe> probes;
  for (const Mode& zero : zeros) {
    const long bits =
        std::ilogb(std::max<long double>(zero.room, zero.omega.size()) / zero.error) + zero.loss;
    for (const double offset : {0.0, baseline_share, -baseline_share})
      probes.push_back({(zero.omega + offset * zero.room).midpoint(), zero.from,
                        std::max(bits + guard_bits, 4 * guard_bits)});
  }
  const std::vector<Value> values = determinant.values(probes, 1);
  std::vector<std::optional<Mode>> moved(zeros.size());
  for (size_t k = 0; k < zeros.size(); ++k) {
    const Value &here = values[3 * k], &right = values[3 * k + 1], &left = values[3 * k + 2];
    if (here.failure != nullptr || right.failure != nullptr || left.failure != nullptr) continue;
    const Big rise = right.value - left.value, step = ldexp(here.value / rise, 1);
    const Big bend = (right.value + left.value - ldexp(here.value, 1)) / rise;
    if (zeros[k].multiplicity > 1 || !(step.size() < 1) || !(bend.size() < most_bent)) continue;
    moved[k] = zeros[k];
    moved[k]->omega = (zeros[k].omega - step.to_ball() * (baseline_share * zeros[k].room)).midpoint();
  }
  return moved;
}

/// The same by a search, which gives the farthest part of a multiple zero that splits.
std::optional<Mode> after_search(const ModeProblem& other, const Mode& zero, int digits) {
  constexpr double polished_to = 1e-7;  // of the room
  const std::optional<Complex> near = other.polish(zero.omega.to_complex(), zero.room / 2);
  if (!near) return std::nullopt;
  Mode start = zero;
  start.omega = *near;
  start.error = polished_to * zero.room + (zero.multiplicity > 1 ? 4 * (start.omega - zero.omega).size() : 0);
  const std::vector<Mode> parts = refined_again(other.determinant(), start, digits);
  return std::ranges::max(parts, {}, [&](const Mode& part) { return (part.omega - zero.omega).size(); });
}

/// For each zero, the largest change of its frequency under the alternatives, and then of each of its
/// constants. Empty if one of them loses it.
std::vector<std::vector<long double>> spreads_of(const System& system, const std::vector<Mode>& zeros,
                                                 int digits) {
  std::vector<std::vector<long double>> spreads;
  spreads.reserve(zeros.size());
  for (const Mode& zero : zeros) spreads.emplace_back(1 + zero.quantities.size());
  for (int alternative = 1; alternative <= SmoothFunction::alternatives; ++alternative) {
    const AlternativeScope scope(alternative);
    const ModeProblem other(std::make_shared<const SymbolicProblem>(system), {});
    std::vector<std::optional<Mode>> moved = after_one_step(other.determinant(), zeros);
    for (size_t k = 0; k < zeros.size(); ++k) {
      if (spreads[k].empty()) continue;
      try {
        if (!moved[k]) moved[k] = after_search(other, zeros[k], digits + 1);
        if (moved[k] && other.numeric().constants)
          moved[k]->quantities = other.numeric().constants->at(*moved[k], zeros[k].from);
      } catch (const ComputeError&) {
        moved[k].reset();
      }
      if (!moved[k]) spreads[k].clear();
      for (size_t j = 0; j < spreads[k].size(); ++j) {
        const auto number = [j](const Mode& zero) {
          return j == 0 ? zero.omega : zero.quantities[j - 1].value;
        };
        spreads[k][j] = std::max(spreads[k][j], (number(*moved[k]) - number(zeros[k])).size());
      }
    }
  }
  return spreads;
}

long double relative_error(const Ball& value, long double error) {
  return value.size() <= error / 4 ? error : error / std::abs(value.to_complex());
}

}  // namespace

bool has_tables(const System& system) {
  return !tables_in(posed_scalars(system)).empty() ||
         std::ranges::any_of(system.separations, has_tables, &Separation::system);
}

System split_at_table_breaks(System system) {
  if (!has_tables(system) || system.boundaries.size() != 2) return system;
  for (Separation& separation : system.separations)
    separation.system = split_at_table_breaks(separation.system);
  constexpr double apart = 1e-9;  // relative: nearer breaks are one, of two columns of the same file
  const Valuation values = sample_values(system);
  const auto real = [&](const Point& point) {
    if (!point.position) return point.negative ? -HUGE_VAL : HUGE_VAL;
    return values.accurate(*point.position, 64).to_complex().real();
  };
  const auto [first, last] =
      std::minmax({real(system.boundaries[0].point), real(system.boundaries[1].point)});
  const Layers old = system.layers;
  Layers layers{{}, {}, old.orderings};
  for (size_t k = 0; k <= old.breaks.size(); ++k) {
    const Piece piece =
        old.pieces.empty() ? Piece{system.matrix, system.eliminated, system.tortoise} : old.pieces[k];
    const double low = k > 0 ? std::max(first, real({"", old.breaks[k - 1].position})) : first;
    const double high = k < old.breaks.size() ? std::min(last, real({"", old.breaks[k].position})) : last;
    std::vector<double> crossings;
    for (const Symbol table : tables_in(piece.matrix.entries())) {
      if (low < high) add_crossings(table, system.variable, values, low, high, crossings);
    }
    std::ranges::sort(crossings);
    layers.pieces.push_back(piece);
    for (double previous = low; const double r : crossings) {
      if (std::min(r - previous, high - r) <= apart * std::abs(r)) continue;
      layers.breaks.push_back({Ball(previous = r).real(), std::nullopt, ""});
      layers.pieces.push_back(piece);
    }
    if (k < old.breaks.size()) layers.breaks.push_back(old.breaks[k]);
  }
  if (!layers.breaks.empty()) system.layers = std::move(layers);
  return system;
}

void add_table_errors(const System& system, const ModeRequest& request, Spectrum& spectrum) {
  std::vector<Mode> zeros = spectrum.modes;
  zeros.insert(zeros.end(), spectrum.on_cut.begin(), spectrum.on_cut.end());
  if (zeros.empty() || !has_tables(system)) return;
  const Precision precision(2 * bits_for(request.digits) + spare_bits);
  const std::vector<std::vector<long double>> spreads = spreads_of(system, zeros, request.digits);
  const size_t mode_count = std::exchange(spectrum.modes, {}).size();
  spectrum.on_cut.clear();
  long double worst = 0;
  for (size_t k = 0; k < zeros.size(); ++k) {
    Mode& zero = zeros[k];
    if (spreads[k].empty()) {
      (k < mode_count ? spectrum.missing : spectrum.notes)
          .push_back(fmt::format("the zero near {} is lost when the tables change within their error",
                                 short_text(zero.omega.to_complex())));
      continue;
    }
    zero.error += SmoothFunction::safety_factor * spreads[k][0];
    zero.least_error = zero.error;
    settle(zero, false);
    long double own = relative_error(zero.omega, zero.error);
    for (size_t j = 0; j < zero.quantities.size(); ++j) {
      Quantity& constant = zero.quantities[j];
      const long double share = SmoothFunction::safety_factor * spreads[k][j + 1];
      constant.error += share;
      own = std::max(own, relative_error(constant.value, share));
    }
    if (k < mode_count) worst = std::max(worst, own);
    (k < mode_count ? spectrum.modes : spectrum.on_cut).push_back(std::move(zero));
  }
  if (worst <= std::pow(10.0L, -request.digits)) return;
  const long digits = std::max(0L, std::lround(std::floor(-std::log10(worst))));
  if (request.digits_are_optional) {
    spectrum.notes.push_back(
        fmt::format("the spacing and the rounding of the tables support {} digits", digits));
  } else {
    spectrum.missing.push_back(
        fmt::format("the spacing and the rounding of the tables support only {} of the {} digits", digits,
                    request.digits));
  }
}

}  // namespace qnmasym::inline modes
