#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "numeric/ball.h"

namespace qnmasym::inline background {

/// The real part of the midpoint, in a type that does not underflow.
Wide real_part(const Ball& value);
/// Exactly.
Ball ball_of(Wide value);

/// Real functions of numbered inputs as a list of operations, with their gradients by the reverse mode of
/// automatic differentiation. Each operation returns its node.
class RealTape {
 public:
  /// Gives a value and a slope.
  using Function = std::function<std::pair<Ball, Ball>(const Ball&)>;
  /// By output, then by input.
  using Gradients = std::vector<std::vector<Ball>>;

  int input(int index);
  int constant(Ball value);
  int sum(int a, int b) { return add({Operation::sum, a, b}); }
  int product(int a, int b) { return add({Operation::product, a, b}); }
  int quotient(int a, int b) { return add({Operation::quotient, a, b}); }
  int apply(Function function, int a);
  void output(int node) { outputs_.push_back(node); }

  size_t size() const { return outputs_.size(); }
  /// Those that it reads.
  const std::vector<int>& inputs() const { return inputs_; }
  /// Midpoints, or indeterminate balls.
  std::vector<Ball> operator()(std::span<const Ball> inputs, Gradients* gradients = nullptr) const;
  /// The value of a node.
  Ball value(int node, std::span<const Ball> inputs) const;

 private:
  enum class Operation : std::uint8_t { input, constant, sum, product, quotient, function };
  struct Node {
    Operation operation;
    int a = 0, b = 0;
  };

  int add(const Node& node);
  std::vector<Ball> forward(std::span<const Ball> inputs, std::vector<Ball>& slopes) const;

  std::vector<Node> nodes_;
  std::vector<Ball> constants_;
  std::vector<Function> functions_;
  std::vector<int> inputs_, outputs_;
};

}  // namespace qnmasym::inline background
