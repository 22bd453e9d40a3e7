#include "boundary/segment.h"

#include <fmt/format.h>

#include "algebra/linear/linear.h"
#include "boundary/local_family.h"
#include "system/coefficients.h"

namespace qnmasym::inline boundary {

bool Passage::holds(Complex u) const {
  constexpr double real_pole = 1e-7;  // |Im|/|u|, which rounding gives to a double root
  return std::abs(u.imag()) <= real_pole * std::abs(u) && (u.real() - first) * (u.real() - last) <= 0;
}

BlockedPassage::BlockedPassage(const char* cause, Symbol variable, double r)
    : ComputeError(fmt::format(fmt::runtime(cause), variable.name(), fmt::format("{:.6g}", r))),
      cause_(cause),
      variable_(variable),
      position_(r) {}

Segment::Segment(System piece, Coordinate coordinate, const Break* entry, const Break* exit, bool upwards,
                 const AnalyticSource::Stretch& stretch, const Valuation& values)
    : piece_(std::move(piece)),
      coordinate_(std::move(coordinate)),
      methods_(is_rational(piece_) ? rational_methods(piece_, coordinate_)
                                   : analytic_methods(piece_, coordinate_, stretch, values)),
      entry_(arguments_of(piece_)),
      exit_(arguments_of(piece_)),
      match_(arguments_of(piece_)) {
  if (exit != nullptr) {
    const DivisionLog paused;
    const Scalar offset = (exit->position - stretch[0].position.value_or(0)) * coordinate_.sign;
    exit_.add(coordinate_.inverted ? offset.inverse() : offset);
  }
  if (entry == nullptr) return;
  entry_.add(entry->position);
  if (const std::optional<Match>& match = entry->match;
      match && !match->singular_below && !match->singular_above)
    set_match(upwards ? side_by_side(match->below, match->above) : side_by_side(match->above, match->below));
  if (!entry->jump) return;
  // The inverse also logs where a jump upwards makes the solutions dependent.
  const Matrix downwards = inverse(*entry->jump), across = (upwards ? *entry->jump : downwards).transposed();
  for (const Scalar& value : entry->jump->entries()) DivisionLog::record(value.denominator());
  for (const Scalar& value : across.entries()) entry_.add(value);
}

void Segment::set_match(const Matrix& rows) {
  const Matrix columns = kernel(rows).annihilator().transposed();
  match_count_ = columns.columns();
  for (const Scalar& value : columns.entries()) {
    DivisionLog::record(value.denominator());
    match_.add(value);
  }
}

}  // namespace qnmasym::inline boundary
