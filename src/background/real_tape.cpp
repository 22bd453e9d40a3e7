#include "background/real_tape.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace qnmasym::inline background {

Wide real_part(const Ball& value) {
  return value.is_finite() ? arf_sgn(arb_midref(acb_realref(value.get()))) * value.size() : NAN;
}

Ball ball_of(Wide value) {
  if (!wide::isfinite(value)) return static_cast<double>(value);
  const Precision precision(128);
  int exponent = 0;
  const Wide fraction = wide::frexp(value, &exponent);
  const auto head = static_cast<double>(fraction);
  return ldexp(Ball(head) + Ball(static_cast<double>(fraction - head)), exponent).midpoint();
}

int RealTape::add(const Node& node) {
  nodes_.push_back(node);
  return static_cast<int>(nodes_.size()) - 1;
}

int RealTape::input(int index) {
  if (std::ranges::count(inputs_, index) == 0) inputs_.push_back(index);
  return add({Operation::input, index});
}

int RealTape::constant(Ball value) {
  constants_.push_back(value.is_finite() ? value.midpoint() : std::move(value));
  return add({Operation::constant, static_cast<int>(constants_.size()) - 1});
}

int RealTape::apply(Function function, int a) {
  functions_.push_back(std::move(function));
  return add({Operation::function, a, static_cast<int>(functions_.size()) - 1});
}

std::vector<Ball> RealTape::forward(std::span<const Ball> inputs, std::vector<Ball>& slopes) const {
  std::vector<Ball> values;
  values.reserve(nodes_.size());
  slopes.resize(functions_.size());
  for (const auto& [operation, a, b] : nodes_) {
    switch (operation) {
      case Operation::input:
        values.push_back(inputs[a]);
        break;
      case Operation::constant:
        values.push_back(constants_[a]);
        break;
      case Operation::sum:
        values.push_back(values[a] + values[b]);
        break;
      case Operation::product:
        values.push_back(values[a] * values[b]);
        break;
      case Operation::quotient:
        values.push_back(values[a] / values[b]);
        break;
      case Operation::function:
        Ball value = values[a];
        if (value.is_finite()) std::tie(value, slopes[b]) = functions_[b](value.midpoint());
        values.push_back(std::move(value));
    }
  }
  return values;
}

Ball RealTape::value(int node, std::span<const Ball> inputs) const {
  std::vector<Ball> slopes;
  return forward(inputs, slopes)[node];
}

std::vector<Ball> RealTape::operator()(std::span<const Ball> inputs, Gradients* gradients) const {
  std::vector<Ball> slopes, results;
  const std::vector<Ball> values = forward(inputs, slopes);
  for (const int output : outputs_) {
    results.push_back(values[output].is_finite() ? values[output].midpoint() : values[output]);
    if (gradients == nullptr) continue;
    std::vector<Ball>& gradient = gradients->emplace_back(inputs.size());
    std::vector<Ball> adjoints(output + 1);
    adjoints[output] = 1.0;
    for (int k = output; k >= 0; --k) {
      const Ball& own = adjoints[k];
      const auto& [operation, a, b] = nodes_[k];
      if (acb_is_zero(own.get()) != 0 || operation == Operation::constant) continue;
      if (operation == Operation::input) {
        gradient[a] += own;
      } else if (operation == Operation::function) {
        adjoints[a] += own * slopes[b];
      } else if (operation == Operation::quotient) {
        const Ball scaled = own / values[b];
        adjoints[a] += scaled;
        adjoints[b] += -scaled * values[k];
      } else {
        adjoints[a] += operation == Operation::sum ? own : own * values[b];
        adjoints[b] += operation == Operation::sum ? own : own * values[a];
      }
    }
  }
  return results;
}

}  // namespace qnmasym::inline background
