#include "modes/symmetry.h"

#include <algorithm>

namespace qnmasym::inline modes {
namespace {

/// The chart's matrix at a real point, to about 30 digits.
std::vector<Double> matrix_at(const Problem& problem, double u, Complex omega) {
  const Chart& chart = problem.model->sides[0].chart;
  const std::vector<Double> values =
      problem.evaluate(chart.coefficients, Effort{Effort::double_bits}, Double(omega));
  const auto value = [&](const Chart::Entry& entry) {
    return horner(std::span(values).subspan(entry.first, entry.count), u);
  };
  std::vector<Double> matrix(chart.rows.size() * chart.rows.size());
  for (int i = 0; i < chart.size(); ++i) {
    for (const Chart::Entry& entry : chart.rows[i].entries) {
      matrix[i * chart.size() + entry.column] = value(entry) / value(chart.rows[i].denominator);
    }
  }
  return matrix;
}

/// Scales s with image(i, j) = matrix(i, j) s[i]/s[j] on a spanning forest of the non-zero entries.
std::vector<Double> scales_between(const std::vector<Double>& matrix, const std::vector<Double>& image,
                                   int n) {
  std::vector<Double> scales(n);
  for (int root = 0; root < n; ++root) {
    if (scales[root].size() != 0) continue;
    scales[root] = 1.0;
    for (std::vector<int> open{root}; !open.empty();) {
      const int i = open.back();
      open.pop_back();
      for (int j = 0; j < n; ++j) {
        const int across = i * n + j, back = j * n + i;
        if (scales[j].size() != 0 || (matrix[across].size() == 0 && matrix[back].size() == 0)) continue;
        scales[j] = scales[i] * (matrix[across].size() != 0 ? matrix[across] / image[across]
                                                            : image[back] / matrix[back]);
        open.push_back(j);
      }
    }
  }
  return scales;
}

}  // namespace

bool has_mirror_symmetry(const Problem& problem) {
  const Model& model = *problem.model;
  const auto chosen = [](const Side& side) { return side.boundary.condition == Condition::chosen; };
  if (std::ranges::any_of(model.sides, chosen)) return false;
  const int n = model.system.size();
  const double match = model.sides[0].chart.coordinate(problem.layout.match, problem.evaluate).real();
  std::vector<Double> scales;
  for (const auto& [shift, direction] :
       {std::pair(1.0, Complex(0.83, 0.37)), std::pair(0.771, Complex(-0.41, 1.29))}) {
    const Complex omega = direction * problem.layout.scale;
    const std::vector<Double> matrix = matrix_at(problem, match * shift, omega);
    std::vector<Double> image = matrix_at(problem, match * shift, -std::conj(omega));
    for (Double& entry : image) entry.im = -entry.im;
    if (scales.empty()) scales = scales_between(matrix, image, n);
    for (int k = 0; k < n * n; ++k) {
      const Double left = image[k] * scales[k % n], right = matrix[k] * scales[k / n];
      if (!((left - right).size() <= 1e-27 * right.size())) return false;
    }
  }
  return true;
}

}  // namespace qnmasym::inline modes
