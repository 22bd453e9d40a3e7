#include "modes/bounds/loop_gain.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>

namespace qnmasym::inline modes {
namespace {

/// log(exp(a) + exp(b))
double log_sum(double a, double b) {
  return std::isinf(a) ? b : std::max(a, b) + std::log1p(std::exp(-std::abs(a - b)));
}

/// Osborne's balancing, in logarithms: the D that gives each row the norm of its column. A node that nothing
/// reaches, or that leads nowhere, lies on no loop and loses its links.
void balance(int size, std::vector<Link>& links) {
  constexpr int most_sweeps = 2000;
  constexpr double balanced = 1e-8;
  double largest = HUGE_VAL;
  for (int sweep = 0; sweep < most_sweeps && largest > balanced; ++sweep) {
    largest = 0;
    for (int node = 0; node < size; ++node) {
      double row = -HUGE_VAL, column = -HUGE_VAL;
      for (const Link& link : links) {
        if (link.to == node) row = log_sum(row, 2 * link.log.real());
        if (link.from == node) column = log_sum(column, 2 * link.log.real());
      }
      if (std::isinf(row) || std::isinf(column)) {
        if (std::erase_if(links, [&](const Link& link) { return link.from == node || link.to == node; }) > 0)
          largest = HUGE_VAL;
        continue;
      }
      const double shift = (column - row) / 4;
      for (Link& link : links) link.log += (link.to == node ? shift : 0) - (link.from == node ? shift : 0);
      largest = std::max(largest, std::abs(shift));
    }
  }
}

/// Osborne's sweeps creep where two cavities are weakly coupled. Newton's method on the same convex sum of
/// squares does not; its Hessian is the Laplacian of the links.
void finish_balance(Eigen::MatrixXcd& g) {
  constexpr int most_steps = 40;
  constexpr double least_weight = 1e-13, balanced = 1e-6;
  for (int step = 0; step < most_steps; ++step) {
    const Eigen::MatrixXd weights = g.cwiseAbs2(), both = weights + weights.transpose();
    Eigen::MatrixXd laplacian = -both;
    laplacian.diagonal() += (both.rowwise().sum().array() + least_weight).matrix();
    Eigen::VectorXd shift =
        laplacian.ldlt().solve(weights.colwise().sum().transpose() - weights.rowwise().sum()) / 2;
    const double spread = shift.maxCoeff() - shift.minCoeff();
    if (!(spread > balanced)) return;
    shift /= std::max(1.0, 2 * spread);
    for (Eigen::Index node = 0; node < g.rows(); ++node) {
      g.row(node) *= std::exp(shift[node]);
      g.col(node) /= std::exp(shift[node]);
    }
  }
}

/// Raises a positive matrix to the power 2^squarings, scaled to the trace 1. Returns the logarithm of that
/// root of the trace, which falls to that of the largest eigenvalue.
double square_repeatedly(Eigen::MatrixXcd& a, int squarings) {
  double log_root = 0;
  for (int k = 0;; ++k) {
    const double trace = a.trace().real();
    log_root += std::ldexp(std::log(trace), -k);
    a /= trace;
    if (k == squarings) return log_root;
    a = a.lazyProduct(a).eval();
  }
}

}  // namespace

double worst_loop_gain(int size, const std::vector<Link>& links) {
  constexpr int norm_squarings = 30, most_squarings = 6, steps = 12;
  std::vector<Link> balanced = links;
  balance(size, balanced);
  if (balanced.empty()) return 0;
  const double scale =
      std::ranges::max(balanced, {}, [](const Link& link) { return link.log.real(); }).log.real();
  Eigen::MatrixXcd g = Eigen::MatrixXcd::Zero(size, size);
  for (const Link& link : balanced) g(link.to, link.from) = std::exp(link.log - scale);
  finish_balance(g);
  double best = HUGE_VAL;
  // The same balance of ever higher powers of G G* and G* G lowers the largest singular value alone.
  for (int squarings = 1; squarings <= most_squarings; ++squarings) {
    Eigen::MatrixXcd rows = g.lazyProduct(g.adjoint());
    best = std::min(best, scale + square_repeatedly(rows, norm_squarings) / 2);
    for (int step = 0; step < steps && best > 0; ++step) {
      rows = g.lazyProduct(g.adjoint());
      Eigen::MatrixXcd columns = g.adjoint().lazyProduct(g);
      square_repeatedly(rows, squarings);
      square_repeatedly(columns, squarings);
      for (int node = 0; node < size; ++node) {
        constexpr double least_share = 1e-12;
        const double ratio =
                         (columns(node, node).real() + least_share) / (rows(node, node).real() + least_share),
                     factor = std::pow(ratio, std::ldexp(0.125, -squarings));
        g.row(node) *= factor;
        g.col(node) /= factor;
      }
    }
  }
  return std::exp(best);
}

}  // namespace qnmasym::inline modes
