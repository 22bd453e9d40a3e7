#include "modes/determinant/connection.h"

#include "support/parallel.h"

namespace qnmasym::inline modes {

Connection::Connection(const NumericProblem& problem) : problem_(problem) {
  const Arguments sample = at_frequency(problem.usual, Complex(0.83, 0.37) * problem.layout.scale);
  try {
    for (const BoundaryAlgebra& side : problem.symbolic->sides)
      sides_.emplace_back(side, problem.evaluate, problem.layout.match, problem.layout.length, sample);
  } catch (const BlockedPassage& error) {
    throw error.moved_to(problem.symbolic->in_file(error.position()));
  }
}

Route Connection::usual_route(Variant variant) const {
  return {variant == Variant::independent ? problem_.layout.other_match : problem_.layout.match};
}

template <class T>
PerLane<T, KeptPtr> Connection::kept(int side, const Batch<T>& batch) const {
  PerLane<T, KeptPtr> result;
  Arguments last;
  for (int l = 0; l < T::width; ++l) {
    Arguments arguments = batch.arguments_of(l);
    const bool repeats = l > 0 && arguments == last && batch.from[l] == batch.from[l - 1];
    result[l] = repeats ? result[l - 1] : problem_.selections[side].at(arguments, batch.from[l]);
    last = std::move(arguments);
  }
  return result;
}

template <class T>
Solutions<T> Connection::solutions(int side, const Batch<T>& batch, const PerLane<T, KeptPtr>& kept,
                                   const PerLane<T, Route>& routes, Destination destination) const {
  PerLane<T, Complex> matches;
  PerLane<T, Departure> departures;
  for (int l = 0; l < T::width; ++l)
    std::tie(matches[l], departures[l]) = std::pair(routes[l].match, routes[l].departures[side]);
  Solutions<T> found = sides_[side].solutions(batch, kept, matches, departures, destination);
  for (int l = 0; l < T::width; ++l) {
    if (!kept[l]) found.failure[l] = problem_.selections[side].failure();
  }
  return found;
}

template <class T>
PerLane<T, Value> determinant_values(Solutions<T> solutions, double cost) {
  PerLane<T, Value> values;
  const PerLane<T, const char*> failures = solutions.failure;
  PerLane<T, Big> determinants;
  if (solutions.columns.columns() == solutions.columns.rows)
    determinants = std::move(solutions).determinant();
  for (int l = 0; l < T::width; ++l) {
    values[l] = {std::move(determinants[l]), failures[l], cost / T::width};
    if (failures[l] == nullptr && !values[l].value.to_ball().is_finite()) values[l].failure = "it overflows";
  }
  return values;
}

template <class T>
PerLane<T, Value> Connection::minor_of(const Batch<T>& batch, const Choice<T>& choice,
                                       const PerLane<T, Route>& routes, int threads) const {
  PerLane<T, Complex> matches;
  for (int l = 0; l < T::width; ++l) matches[l] = routes[l].match;
  // The two sides and Liouville's factor. The last boundary is most often the costliest.
  std::array<Solutions<T>, 3> parts;
  std::array<double, 3> costs{};
  parallel_for(3, threads, [&, bits = Precision::bits()](int job) {
    const Precision precision(bits);
    const int part = job < 2 ? 1 - job : job;
    Batch<T> own = batch;
    own.cost = 0;
    parts[part] =
        part < 2 ? solutions(part, own, choice[part], routes) : sides_[0].liouville_factor(own, matches);
    costs[part] = own.cost;
  });
  const double cost = costs[0] + costs[1] + costs[2];
  batch.cost += cost;
  Solutions<T>&both = parts[0], &factor = parts[2];
  both.append(parts[1]);
  for (int i = 0; i < both.columns.rows && both.columns.columns() > 0; ++i) {
    both.columns(i, 0) = both.columns(i, 0) * factor.columns(0, 0);
  }
  factor.columns = Dense<T>(both.columns.rows, 0);
  both.append(factor);
  return determinant_values(std::move(both), cost);
}

template <class T>
PerLane<T, Value> Connection::alone(int side, const Batch<T>& batch, Destination destination) const {
  PerLane<T, Route> routes;
  routes.fill(usual_route(Variant::first));
  Solutions<T> own = solutions(side, batch, kept(side, batch), routes, destination);
  own.append({generic_columns<T>(own.columns.rows, own.columns.rows - own.columns.columns())});
  return determinant_values(std::move(own), batch.cost);
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define QNMASYM_INSTANTIATE(T)                                                                  \
  template PerLane<T, KeptPtr> Connection::kept(int, const Batch<T>&) const;                    \
  template Solutions<T> Connection::solutions(int, const Batch<T>&, const PerLane<T, KeptPtr>&, \
                                              const PerLane<T, Route>&, Destination) const;     \
  template PerLane<T, Value> determinant_values(Solutions<T>, double);                          \
  template PerLane<T, Value> Connection::minor_of(const Batch<T>&, const Choice<T>&,            \
                                                  const PerLane<T, Route>&, int) const;         \
  template PerLane<T, Value> Connection::alone(int, const Batch<T>&, Destination) const;
// NOLINTEND(bugprone-macro-parentheses)
QNMASYM_FOR_EACH_NUMBER(QNMASYM_INSTANTIATE)
#undef QNMASYM_INSTANTIATE

}  // namespace qnmasym::inline modes
