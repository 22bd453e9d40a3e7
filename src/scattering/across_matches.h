#pragma once

#include <algorithm>
#include <array>
#include <iterator>

#include "boundary/crossing.h"
#include "modes/determinant/connection.h"

// Layers that a match joins have no one matrix that takes the solutions of a boundary to the other.
namespace qnmasym::inline scattering {

inline bool has_match(const Connection& connection) {
  return connection.side(0).first_match() < connection.problem().symbolic->sides[0].segments.size();
}

/// Takes solutions from Destination::first_match to the matching point, one by one, so that the precision
/// pays for what grows. Returns the combinations that meet the matches there, over their amplitudes.
template <class T>
Dense<T> with_amplitudes(const Connection& connection, int side, const Batch<T>& batch, Dense<T> values,
                         double match, Solutions<T>& failures) {
  const KeptSpace& space = connection.side(side);
  const BoundaryAlgebra& algebra = connection.problem().symbolic->sides[side];
  const Evaluator& evaluate = connection.problem().evaluate;
  const auto note = [&](const Solutions<T>& found) {
    for (int l = 0; l < T::width; ++l) failures.fail(l, found.failure[l]);
  };
  Dense<T> amplitudes = identity<T>(values.columns());
  for (size_t k = space.first_match(), last = space.segment_of(match); k <= last; ++k) {
    const Segment& segment = algebra.segments[k];
    const std::vector<T> entry = evaluate(segment.entry(), batch);
    if (entry.size() > 1) values = jump_of(entry) * values;
    if (const int count = segment.match_count(); count > 0) {
      const Dense<T> fitting = kernel_of(match_on(evaluate(segment.match(), batch), count, values), count);
      amplitudes = amplitudes * rows_of(fitting, 0, values.columns());
      values = rows_of(fitting, values.columns(), fitting.rows - values.columns());
    }
    if (algebra.singular_entry && algebra.singular_entry->segment == k) {
      PerLane<T, Complex> matches;
      matches.fill(match);
      const Solutions<T> basis = space.entered_solutions(batch, matches);
      note(basis);
      return stacked(basis.columns * values, amplitudes);
    }
    const T end = k < last ? evaluate(algebra.segments[k + 1].entry(), batch)[0] : T(match);
    Dense<T> transfer(values.rows, 0);
    for (int c = 0; c < values.rows; ++c) {
      Solutions<T> one{Dense<T>(values.rows, 1)};
      one.columns(c, 0) = 1.0;
      space.carry(one, batch, k, entry[0], end);
      note(one);
      std::ranges::copy(with_its_factor(std::move(one)).entries, std::back_inserter(transfer.entries));
    }
    values = transfer * values;
  }
  return stacked(values, amplitudes);
}

/// The amplitudes with which some solutions of the first boundary, and then some of the second, make up the
/// solutions of the whole problem: one column for each. `ends` has them at Destination::first_match, on
/// routes that meet at `match`.
template <class T>
Solutions<T> joined_amplitudes(const Connection& connection, const Batch<T>& batch,
                               const std::array<Dense<T>, 2>& ends, double match) {
  Solutions<T> result;
  const Dense<T> first = with_amplitudes(connection, 0, batch, ends[0], match, result),
                 second = with_amplitudes(connection, 1, batch, ends[1], match, result);
  const int size = first.rows - ends[0].columns();
  Dense<T> both = rows_of(first, 0, size);
  for (const T& entry : rows_of(second, 0, size).entries) both.entries.push_back(-entry);
  const Dense<T> fitting = kernel_of(both, size);
  result.columns =
      stacked(rows_of(first, size, ends[0].columns()) * rows_of(fitting, 0, first.columns()),
              rows_of(second, size, ends[1].columns()) * rows_of(fitting, first.columns(), second.columns()));
  return result;
}

}  // namespace qnmasym::inline scattering
