#include "modes/census.h"

#include <fmt/format.h>

#include <algorithm>
#include <climits>

#include "modes/parallel.h"
#include "modes/quick_roots.h"
#include "support/errors.h"
#include "support/limits.h"

namespace qnmasym::inline modes {
namespace {

constexpr int most_guesses = 6;  // higher moments are too rough

/// A count of zero could also be a missing zero and a pole, or a false zero divided out. The first moment is
/// then the distance between them.
bool is_balanced(const Contour::Tally& tally, const Region& region) {
  Complex moment;
  for (const auto& node : tally.nodes) moment += node.weight * (node.omega - centre_of(region.frame));
  return std::abs(moment) < 0.02 * extent_of(region.frame);
}

/// The zeros, from the sums of their powers by Newton's identities.
std::vector<Guess> guesses_from(const Contour::Tally& tally, const Region& region) {
  const double extent = extent_of(region.frame);
  const Complex centre = centre_of(region.frame);
  const int count = tally.count;
  std::vector<Complex> sums(count), coefficients(count + 1);
  for (const auto& node : tally.nodes) {
    Complex term = node.weight;
    for (Complex& sum : sums) sum += term *= (node.omega - centre) / extent;
  }
  coefficients[count] = 1;
  for (int k = 1; k <= count; ++k) {
    for (int j = 1; j <= k; ++j)
      coefficients[count - k] -= coefficients[count - k + j] * sums[j - 1] / static_cast<double>(k);
  }
  std::vector<Guess> guesses;
  for (const Complex root : quick_roots(std::move(coefficients))) {
    Guess guess{centre + root * extent, 0.25 * extent, {}, tally.loss};
    if (!contains(widened(region.frame, 0.05 * extent), guess.omega)) continue;
    // Cauchy's formula gives the part of d(log D)/d(omega) that the zeros inside do not cause.
    bool resolved = region.contains(guess.omega);
    for (const auto& [omega, weight, slope, spacing] : tally.nodes) {
      guess.drift += weight / (omega - guess.omega);
      resolved = resolved && std::abs(omega - guess.omega) > spacing;
    }
    if (!resolved)
      guess.drift = std::ranges::min(tally.nodes, {}, [&](const auto& node) {
                      return std::abs(node.omega - guess.omega);
                    }).slope;
    guesses.push_back(guess);
  }
  return guesses;
}

}  // namespace

Census::Census(const Determinant& determinant, long bits, int threads)
    : determinant_(determinant),
      threads_(threads),
      special_(determinant, bits, threads),
      contour_(determinant, threads) {}

void Census::update_deflation() {
  deflation_.factors.clear();
  for (const auto& [at, order] : special_.factors()) deflation_.factors.push_back({at.to_complex(), order});
  for (const Zero& zero : zeros_) deflation_.factors.push_back({zero.omega, 1});
}

bool Census::add(const std::optional<Zero>& zero, size_t known_factors) {
  if (!zero) return false;
  // A zero outside the covered area may be a special point that was not divided out. If it is a mode after
  // all, a count will ask for it.
  special_.cover(point_at(zero->omega));
  const auto is_false = [&](const SpecialPoints::Factor& factor) {
    return std::abs(factor.at.to_complex() - zero->omega) < 1e-4 * determinant_.scale();
  };
  if (std::ranges::none_of(std::span(special_.factors()).subspan(known_factors), is_false))
    zeros_.push_back(*zero);
  update_deflation();
  return true;
}

void Census::try_guesses(const std::vector<Guess>& guesses) {
  update_deflation();
  std::vector<std::optional<Zero>> found(guesses.size());
  parallel_for(static_cast<int>(guesses.size()), threads_,
               [&](int k) { found[k] = polish(determinant_, deflation_, guesses[k]); });
  // Two guesses may have led to one zero. If it is multiple, the count will ask for it again.
  std::vector<Complex> added;
  const size_t known_factors = special_.factors().size();
  for (size_t k = 0; k < found.size(); ++k) {
    if (!found[k]) continue;
    const double gap = 1e-4 * std::min(guesses[k].reach, determinant_.scale());
    if (distance_to(added, found[k]->omega) > gap && add(found[k], known_factors))
      added.push_back(found[k]->omega);
  }
}

Contour::Tally Census::tally_of(const Region& region) {
  return contour_.tally(region, deflation_, [&](Complex guess, double reach, long loss) {
    return add(polish(determinant_, deflation_, {guess, reach, {}, loss}), special_.factors().size());
  });
}

int Census::missing_in(const Region& region) {
  update_deflation();
  return tally_of(region).count;
}

void Census::search(const Region& region) {
  const double extent = extent_of(region.frame);
  const Complex centre = centre_of(region.frame);

  for (int before = INT_MAX;;) {
    const Contour::Tally tally = tally_of(region);
    if (tally.count == 0) {
      if (is_balanced(tally, region) || extent < 1e-3 * determinant_.scale()) return;
      break;
    }
    const auto place = [&] {
      return fmt::format("within {:.2g} of {:.6g}{:+.6g}*I", extent, centre.real(), centre.imag());
    };
    if (tally.count < 0) throw ComputeError("the determinant has an unexplained pole " + place());
    if (tally.count > 8 * limits::modes) {
      throw ComputeError(fmt::format("{} zeros lie {}, which is past the limit", tally.count, place()));
    }
    if (extent < 1e-9 * determinant_.scale()) {
      throw ComputeError(fmt::format("{} zeros were counted but not found {}", tally.count, place()));
    }
    if (tally.count >= before || tally.count > most_guesses) break;
    before = tally.count;
    try_guesses(guesses_from(tally, region));
  }
  for (const Region& half : region.halves()) search(half);
}

void Census::complete(const Region& region) {
  update_deflation();
  try {
    // A guess can stray into a part that is already counted, so the last pass must find nothing.
    for (size_t known = SIZE_MAX; known != zeros_.size();) {
      known = zeros_.size();
      search(region);
    }
  } catch (const ComputeError&) {
    salvage(region, 4);
    throw;
  }
}

void Census::salvage(const Region& region, int depth) {
  for (const Region& half : region.halves()) {
    try {
      search(half);
    } catch (const ComputeError&) {
      if (depth > 1) salvage(half, depth - 1);
    }
  }
}

}  // namespace qnmasym::inline modes
