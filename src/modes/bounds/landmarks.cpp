#include "modes/bounds/landmarks.h"

#include "boundary/continuation.h"

namespace qnmasym::inline modes {
namespace {

void add_bumps(const std::vector<Fading::Piece>& pieces, size_t exponential, std::vector<double>& places) {
  constexpr double foot = 30, negligible_depth = 80;  // in e-foldings
  const auto height = [&](long k) { return pieces[k].exponents[exponential]; };
  const auto middle = [&](long k) { return (pieces[k].low + pieces[k].high) / 2; };
  const long last = std::ssize(pieces) - (std::isinf(pieces.back().high) ? 2 : 1);
  for (long k = 1; k < last; ++k) {
    if (!(height(k) > height(k - 1) && height(k) >= height(k + 1)) ||
        pieces[k].depths[exponential] > negligible_depth)
      continue;
    places.insert(places.end(), {pieces[k].low, middle(k), pieces[k].high});
    for (const long step : {-1, 1}) {
      long j = k + step;
      while (j > 0 && j < last && height(j) > height(k) - foot && height(j + step) < height(j)) j += step;
      places.push_back(middle(j));
    }
  }
}

}  // namespace

std::vector<double> landmarks_of(const SymbolicProblem& problem, const Evaluator& evaluate,
                                 const Arguments& usual, const Layout& layout) {
  const Arguments sample = at_frequency(usual, aside * layout.scale);
  std::vector<double> radii;
  for (const BoundaryAlgebra& side : problem.sides) {
    for (const Segment& segment : side.segments) {
      const AnalyticSource* source = segment.methods().remainder();
      if (source == nullptr || source->program().exponentials().empty()) continue;
      const Coordinate& coordinate = segment.coordinate();
      const double origin = evaluate(coordinate.origin_value, sample)[0].real();
      // Each side goes a little past the matching point, so that a peak there is inside.
      const double beyond = layout.match + (side.lower ? 1 : -1) * layout.length / 4;
      if (&segment != side.segments.data() && (beyond > origin) != side.lower) break;
      double end = coordinate(beyond, origin).real();
      if (segment.exit().size() > 0) {
        const double exit = evaluate(segment.exit(), sample)[0].real();
        end = coordinate.far ? std::max(end, exit) : std::min(end, exit);
      }
      const Fading fading(source->program(), evaluate, sample, coordinate.far ? end : 0,
                          coordinate.far ? HUGE_VAL : end, layout.length * std::abs(coordinate.slope(end)));
      std::vector<double> places;
      for (size_t j = 0; j < source->program().exponentials().size() && !fading.pieces().empty(); ++j)
        add_bumps(fading.pieces(), j, places);
      for (const double u : places) radii.push_back(coordinate.variable(u, origin).real());
    }
  }
  return radii;
}

}  // namespace qnmasym::inline modes
