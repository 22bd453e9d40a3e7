#include "table/smooth_function.h"

#include <algorithm>

namespace qnmasym::inline table {

const ChebyshevPiece* SmoothFunction::unresolved_piece(double low, double high) const {
  for (const size_t index : unresolved) {
    const ChebyshevPiece& piece = approximant().pieces[index];
    if (piece.low.to_double() < high && piece.high.to_double() > low) return &piece;
  }
  return nullptr;
}

SmoothFunction SmoothFunction::alternate_runs(int parity) const {
  SmoothFunction half = *this;
  half.discontinuities.clear();
  half.unresolved.clear();
  half.approximants.assign(approximants.size(), {});
  for (size_t index = 0; index < approximant().pieces.size(); ++index) {
    const Rational& start = approximant().pieces[index].low;
    if ((std::ranges::upper_bound(discontinuities, start) - discontinuities.begin()) % 2 != parity) continue;
    if (std::ranges::count(unresolved, index) > 0)
      half.unresolved.push_back(half.approximant().pieces.size());
    for (size_t k = 0; k < approximants.size(); ++k) {
      std::vector<ChebyshevPiece>& pieces = half.approximants[k].pieces;
      pieces.push_back(approximants[k].pieces[index]);
      if (pieces.size() > 1)
        pieces.back().low = pieces.rbegin()[1].high = (pieces.rbegin()[1].high + start) / 2;
    }
  }
  return half;
}

std::shared_ptr<const SmoothFunction> SmoothFunction::tail(int side) const {
  if (std::isfinite(side > 0 ? highest : lowest)) return nullptr;
  auto function = std::make_shared<SmoothFunction>();
  function->name = name;
  function->is_solved = is_solved;
  function->bits = bits;
  function->accurate_bits = accurate_bits;
  for (const Approximant& own : approximants) {
    ChebyshevPiece piece = side > 0 ? own.pieces.back() : own.pieces.front();
    piece.map = ArgumentMap::identity;
    piece.low = piece.high = 0;
    function->approximants.push_back({{std::move(piece)}});
  }
  return function;
}

SmoothFunction uncertain_constant(const std::string& name, const std::vector<Ball>& values, long bits) {
  SmoothFunction function;
  function.name = name;
  function.is_solved = true;
  function.bits = function.accurate_bits = bits;
  for (const Ball& value : values)
    function.approximants.push_back({{{0, 0, ArgumentMap::identity, 0, 1, {value.midpoint()}}}});
  return function;
}

}  // namespace qnmasym::inline table
