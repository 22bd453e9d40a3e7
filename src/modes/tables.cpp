#include "modes/tables.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "algebra/print/notation.h"
#include "modes/listing.h"
#include "support/errors.h"
#include "system/layers.h"
#include "system/sample.h"
#include "table/smooth_function.h"

namespace qnmasym::inline modes {
namespace {

constexpr int ladder_octaves = 40, rungs_per_octave = 2;  // of the distance from each end
constexpr int halvings = 60;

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
        "{} covers {:.8g} to {:.8g}, but at {} = {:.6g}, between the boundaries, it is needed at {:.8g}; "
        "move the boundary, continue the table with 'if', or give it against a compact argument such as 1/{}",
        function.name(), function.low().to_double(), function.high().to_double(), variable.name(), r,
        arguments.back(), variable.name()));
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

}  // namespace

bool has_tables(const System& system) {
  std::vector<Scalar> values = system.matrix.entries();
  const auto add = [&](const std::vector<Scalar>& more) {
    values.insert(values.end(), more.begin(), more.end());
  };
  for (const Piece& piece : system.layers.pieces) add(piece.matrix.entries());
  for (const Break& edge : system.layers.breaks)
    add(edge.jump ? edge.jump->entries() : std::vector{edge.position});
  for (const Boundary& boundary : system.boundaries) {
    add({boundary.point.position.value_or(0)});
    for (const LinearCondition& condition : boundary.linear) add(condition.row);
  }
  return !tables_in(values).empty();
}

System split_at_table_breaks(System system) {
  if (!has_tables(system) || system.boundaries.size() != 2) return system;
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

void add_table_errors(Spectrum& spectrum, const ModeRequest& request, const AlternativeMode& again) {
  std::vector<long double> spreads(spectrum.modes.size());
  for (int alternative = 1; alternative <= SmoothFunction::alternatives; ++alternative) {
    for (size_t k = 0; k < spreads.size(); ++k) {
      const std::optional<Mode> moved = again(alternative, spectrum.modes[k]);
      const Precision precision(128 + 4L * request.digits);
      spreads[k] = std::max(spreads[k], moved ? (moved->omega - spectrum.modes[k].omega).size() : HUGE_VALL);
    }
  }
  std::vector<Mode> kept;
  long double worst = 0;
  for (size_t k = 0; k < spreads.size(); ++k) {
    Mode mode = spectrum.modes[k];
    if (!std::isfinite(spreads[k])) {
      const Complex omega = mode.omega.to_complex();
      spectrum.missing.push_back(
          fmt::format("the zero near {:.4g}{:+.4g}*I is lost when the tables change within their error",
                      omega.real(), omega.imag()));
      continue;
    }
    mode.error += SmoothFunction::safety_factor * spreads[k];
    settle(mode, false);
    worst =
        std::max(worst, mode.omega.size() == 0 ? mode.error : mode.error / std::abs(mode.omega.to_complex()));
    kept.push_back(std::move(mode));
  }
  spectrum.modes = std::move(kept);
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
