#pragma once

#include <vector>

#include "numeric/recurrence.h"
#include "roots/function.h"

namespace qnmasym::inline ode {

/// The frequency, and then any other numbers on which the equations depend, such as separation constants.
using Arguments = std::vector<Complex>;

/// The same problem at one set of arguments in each lane of T.
template <class T>
struct Batch {
  Effort effort;
  std::vector<T> arguments;
  PerLane<T, Complex> from{};  // the frequency from which each lane is continued
  PerLane<T, Variant> variants{};
  mutable double cost = 0;  // so far, in products of two complex doubles

  Arguments arguments_of(int l) const {
    Arguments values;
    values.reserve(arguments.size());
    for (const T& argument : arguments) values.push_back(argument.to_complex(l));
    return values;
  }

  /// 0 in the lanes of the first variant, and `size` in the others.
  Size<T> where_varied(Wide size) const {
    Size<T> sizes = 0.0;
    for (int l = 0; l < T::width; ++l)
      set_lane(sizes, l, static_cast<decltype(lane(sizes, l))>(variants[l] == Variant::first ? 0 : size));
    return sizes;
  }

  /// Starts a sum in which the variants end at different terms.
  void restart(TailBound<T>& tail, size_t series, int depth, double most_terms) const {
    tail.restart(series, effort, depth, most_terms);
    for (int l = 0; l < T::width; ++l) {
      if (variants[l] != Variant::first) tail.prolong(l);
    }
  }

  /// Counts products of two T. The ratios are measured ones.
  void charge(double products) const {
    const auto words = static_cast<double>(effort.precision()) / 52;
    cost += products * (T::limb_count == 0 ? 600 + 60 * std::pow(words, 1.5) : T::width * std::pow(words, 3));
  }
};

}  // namespace qnmasym::inline ode
