#include "modes/contour.h"

#include <fmt/format.h>

#include <algorithm>

#include "modes/parallel.h"
#include "support/errors.h"

namespace qnmasym::inline modes {
namespace {

constexpr double step_share = 0x1p-9;  // of a piece, for the difference quotient
constexpr long sample_bits = 14;
constexpr long calm_loss = 4;  // under which the loss need not be measured at each sample

constexpr long most_samples = 100'000;

}  // namespace

void Contour::evaluate(Request& request) const {
  auto& [edge, position, sample] = request;
  sample.step = (position + sample.step) - position;
  if (sample.bits == 0 && sample.measured) {
    const Determinant::Measured here = determinant_.measure(edge->point(position), sample_bits, sample.loss);
    sample.log_value = quick_log(here.value);
    sample.loss = here.loss;
    sample.bits = here.effort.bits;
  } else if (sample.bits == 0) {
    // The two points take the two variants, so that noise spoils the slope and is noticed.
    sample.bits = sample_bits + sample.loss + 4;
    sample.log_value = quick_log(determinant_(edge->point(position), {sample.bits, 1}));
  }
  sample.log_beside = quick_log(determinant_(edge->point(position + sample.step), {sample.bits, 0}));
  if (!sample.measured && !std::isfinite(sample.log_value.real() + sample.log_beside.real())) {
    sample.measured = true;
    sample.bits = 0;
    evaluate(request);
  }
}

void Contour::take(std::vector<Request>& requests) {
  sample_count_ += std::ssize(requests);
  if (sample_count_ > most_samples) throw ComputeError("the determinant varies too fast on the contour");
  parallel_for(static_cast<int>(requests.size()), threads_, [&](int k) { evaluate(requests[k]); });
  for (const auto& [edge, position, sample] : requests) line_of(*edge)[position] = sample;
}

void Contour::sample_ends(const std::vector<Edge>& edges) {
  // The vertical edges go first, and lend their values at the corners to the horizontal ones.
  for (const bool vertical : {true, false}) {
    std::vector<Request> requests;
    for (const Edge& edge : edges) {
      const Line& line = line_of(edge);
      for (const auto& [end, other] : {std::pair(edge.from, edge.to), std::pair(edge.to, edge.from)}) {
        if (edge.vertical != vertical || line.contains(end)) continue;
        const auto above = line.lower_bound(end);
        Sample sample{{}, {}, 0, above == line.end() ? 2 : above->second.loss};
        const Line& crossing = lines_[{!vertical, end}];
        if (const auto corner = crossing.find(edge.line); corner != crossing.end()) sample = corner->second;
        const double length = std::min(std::abs(other - end) / 4, determinant_.scale());
        sample.step = std::copysign(length * step_share, other - end);
        requests.push_back({&edge, end, sample});
      }
    }
    take(requests);
  }
}

std::vector<Contour::Piece> Contour::pieces_of(const std::vector<Edge>& edges) {
  std::vector<Piece> pieces;
  for (const Edge& edge : edges) {
    const Line& line = line_of(edge);
    const auto [low, high] = std::minmax(edge.from, edge.to);
    for (auto sample = line.find(low); sample->first < high; ++sample) {
      pieces.push_back({&edge, sample->first, std::next(sample)->first});
    }
  }
  return pieces;
}

Contour::Fit Contour::fit(const Piece& piece, const Deflation& deflation) {
  const Edge& edge = *piece.edge;
  const double length = piece.high - piece.low;
  const auto value_and_slope = [&](double position) {
    const Sample& sample = line_of(edge).at(position);
    const Complex value = sample.log_value - deflation.log(edge.point(position));
    const Complex beside = sample.log_beside - deflation.log(edge.point(position + sample.step));
    return std::pair(value, wrapped(beside - value) * (length / sample.step));
  };
  const auto [low, low_slope] = value_and_slope(piece.low);
  const auto [high, high_slope] = value_and_slope(piece.high);
  const Complex predicted = (low_slope + high_slope) / 2.0, miss = wrapped(high - low - predicted);
  // A zero that could turn the argument by pi parts the slopes by 4 or more.
  const bool good = std::abs(miss) < 0.3 && std::abs(high_slope - low_slope) < 2 && std::abs(predicted) < 300;
  return {predicted + miss, low_slope, high_slope, good};
}

std::vector<Contour::Piece> Contour::bisected(const std::vector<Piece>& pieces) {
  std::vector<Request> requests;
  std::vector<Piece> halves;
  for (const auto& [edge, low, high] : pieces) {
    const double middle = low + 0.4937 * (high - low), step = (high - low) / 2 * step_share;
    const Complex where = edge->point(middle);
    if (high - low < 0x1p-36 * std::max(determinant_.scale(), std::abs(where))) {
      throw ComputeError(fmt::format("the determinant jumps at {:.6g}{:+.6g}*I", where.real(), where.imag()));
    }
    const Sample &a = line_of(*edge).at(low), &b = line_of(*edge).at(high);
    const long loss = std::max(a.loss, b.loss);
    const bool calm = loss < calm_loss && high - low > determinant_.scale() / 32;
    requests.push_back({edge, middle, {{}, {}, step, loss, !calm}});
    // A difference quotient must stay much shorter than the piece.
    if (std::abs(a.step) > 32 * step) requests.push_back({edge, low, {{}, {}, step / 2, a.loss}});
    if (std::abs(b.step) > 32 * step) requests.push_back({edge, high, {{}, {}, -step / 2, b.loss}});
    halves.push_back({edge, low, middle});
    halves.push_back({edge, middle, high});
  }
  take(requests);
  return halves;
}

bool Contour::raises_alarm(const std::vector<Piece>& pieces, const Region& region, const Deflation& deflation,
                           const Alarm& alarm) {
  for (const Piece& piece : pieces) {
    const double length = piece.high - piece.low;
    const Complex middle = piece.edge->point((piece.low + piece.high) / 2);
    // The end of a cut bends the determinant much as a zero does, but no more sharply than the strip is wide.
    const auto near = [&](const Rectangle& hole) {
      const double width = std::min(hole.re_max - hole.re_min, hole.im_max - hole.im_min);
      return length > std::min(width, 2e-4 * determinant_.scale()) / 16 &&
             contains(widened(hole, 4 * length), middle);
    };
    if (length > 0x1p-6 * std::min(extent_of(region.frame), determinant_.scale())) continue;
    const Fit slopes = fit(piece, deflation);
    if (std::abs(slopes.high_slope - slopes.low_slope) < 3 || std::ranges::any_of(region.holes, near))
      continue;
    return alarm(middle, 2 * length, line_of(*piece.edge).at(piece.low).loss);
  }
  return false;
}

Contour::Tally Contour::sum_up(const std::vector<Edge>& edges, const Deflation& deflation) {
  // Gauss's rule on the derivative of the cubic that fits each piece.
  constexpr std::array<std::pair<double, double>, 4> gauss{{{0.0694318442, 0.1739274226},
                                                            {0.3300094782, 0.3260725774},
                                                            {0.6699905218, 0.3260725774},
                                                            {0.9305681558, 0.1739274226}}};
  Tally tally;
  Complex total;
  std::vector<long> losses{0};
  for (const Piece& piece : pieces_of(edges)) {
    const Fit f = fit(piece, deflation);
    const Complex length = piece.edge->point(piece.high) - piece.edge->point(piece.low);
    const Complex turn(0, piece.edge->from < piece.edge->to ? 2 * M_PI : -2 * M_PI);
    for (const auto& [s, weight] : gauss) {
      const Complex slope = f.low_slope * ((1 - s) * (1 - 3 * s)) + f.high_slope * (s * (3 * s - 2)) +
                            f.change * (6 * s * (1 - s));
      tally.nodes.push_back({piece.edge->point(piece.low + s * (piece.high - piece.low)),
                             slope * weight / turn, slope / length, std::abs(length) / 3});
      total += tally.nodes.back().weight;
    }
    losses.push_back(line_of(*piece.edge).at(piece.low).loss);
  }
  const double count = std::round(total.real());
  if (!(std::abs(total - count) < 0.01))
    throw ComputeError("the determinant does not return to its value round the contour");
  std::ranges::sort(losses);
  tally.count = static_cast<int>(count);
  tally.loss = losses[losses.size() / 2];
  return tally;
}

Contour::Tally Contour::tally(const Region& region, const Deflation& deflation, const Alarm& alarm) {
  const std::vector<Edge> edges = region.boundary();
  sample_ends(edges);
  // A sample that is taken again changes the piece beside it too, so the last pass looks at all of them.
  std::vector<Piece> open = pieces_of(edges);
  for (bool whole = true;;) {
    std::erase_if(open, [&](const Piece& piece) {
      return piece.high - piece.low <= 0.52 * extent_of(region.frame) && fit(piece, deflation).good;
    });
    if (open.empty() && whole) return sum_up(edges, deflation);
    whole = open.empty() || raises_alarm(open, region, deflation, alarm);
    open = whole ? pieces_of(edges) : bisected(open);
  }
}

}  // namespace qnmasym::inline modes
