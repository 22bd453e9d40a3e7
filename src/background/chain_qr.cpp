#include "background/chain_qr.h"

#include <Eigen/QR>
#include <algorithm>

namespace qnmasym::inline background {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double rank_threshold = 1e-14;

MatrixXd from_rows(const std::vector<double>& entries, long rows, long columns) {
  MatrixXd matrix(rows, columns);
  for (long i = 0; i < rows; ++i) {
    for (long j = 0; j < columns; ++j) matrix(i, j) = entries[i * columns + j];
  }
  return matrix;
}

/// Multiplies by the transpose of Q.
void reflect(const Eigen::HouseholderQR<MatrixXd>& qr, Eigen::Ref<VectorXd> v) {
  for (long k = 0; k < qr.hCoeffs().size(); ++k) {
    const long below = v.size() - k - 1;
    const auto normal = qr.matrixQR().col(k).tail(below);
    const double product = qr.hCoeffs()(k) * (v(k) + normal.dot(v.tail(below)));
    v(k) -= product;
    v.tail(below) -= product * normal;
  }
}

}  // namespace

struct ChainQr::Factors {
  struct Step {
    Eigen::HouseholderQR<MatrixXd> own, rest;  // of the block's columns, and of the rows that they leave
    MatrixXd coupling, next_link;
    long kept = 0;
  };
  std::vector<Step> steps;
  Eigen::CompleteOrthogonalDecomposition<MatrixXd> last;
  long border = 0;
};

ChainQr::ChainQr(const std::vector<ChainBlock>& blocks, int links, int border)
    : factors_(std::make_unique<Factors>()) {
  factors_->border = border;
  MatrixXd carried(0, links + border);
  for (const ChainBlock& block : blocks) {
    const long above = carried.rows(), rows = above + block.rows;
    MatrixXd own(rows, block.columns), rest = MatrixXd::Zero(rows, links + border);
    if (!factors_->steps.empty()) {
      factors_->steps.back().next_link = from_rows(block.link, links, block.columns);
      own.topRows(above) = carried.leftCols(links).lazyProduct(factors_->steps.back().next_link);
    }
    own.bottomRows(block.rows) = from_rows(block.own, block.rows, block.columns);
    rest.topRightCorner(above, border) = carried.rightCols(border);
    rest.bottomLeftCorner(block.rows, links) = from_rows(block.next, block.rows, links);
    rest.bottomRightCorner(block.rows, border) = from_rows(block.border, block.rows, border);
    if (&block == &blocks.back()) {
      MatrixXd all(rows, block.columns + border);
      all.leftCols(block.columns) = own;
      all.rightCols(border) = rest.rightCols(border);
      factors_->last.setThreshold(rank_threshold).compute(all);
      break;
    }
    Factors::Step& step = factors_->steps.emplace_back();
    step.own.compute(own);
    for (long j = 0; j < rest.cols(); ++j) reflect(step.own, rest.col(j));
    step.coupling = rest.topRows(block.columns);
    step.kept = std::min<long>(rows - block.columns, links + border);
    carried.resize(step.kept, links + border);
    if (step.kept == 0) continue;
    step.rest.compute(MatrixXd(rest.bottomRows(rows - block.columns)));
    carried = step.rest.matrixQR().topRows(step.kept).triangularView<Eigen::Upper>();
  }
}

ChainQr::ChainQr(ChainQr&& other) noexcept = default;
ChainQr& ChainQr::operator=(ChainQr&& other) noexcept = default;
ChainQr::~ChainQr() = default;

bool ChainQr::has_full_rank() const { return factors_->last.rank() == factors_->last.cols(); }

std::vector<std::vector<double>> ChainQr::solve(const std::vector<std::vector<double>>& right) const {
  const std::vector<Factors::Step>& steps = factors_->steps;
  const long border = factors_->border;
  std::vector<VectorXd> parts;
  VectorXd carried;
  for (size_t e = 0; e < right.size(); ++e) {
    VectorXd all(carried.size() + std::ssize(right[e]));
    std::ranges::copy(right[e], std::copy_n(carried.data(), carried.size(), all.data()));
    if (e == steps.size()) {
      parts.emplace_back(factors_->last.solve(all));
      break;
    }
    reflect(steps[e].own, all);
    parts.emplace_back(all.head(steps[e].own.cols()));
    VectorXd rest = all.tail(all.size() - steps[e].own.cols());
    if (steps[e].kept > 0) reflect(steps[e].rest, rest);
    carried = rest.head(steps[e].kept);
  }
  const VectorXd shared = parts.back().tail(border);
  parts.back().conservativeResize(parts.back().size() - border);
  for (size_t e = steps.size(); e-- > 0;) {
    const Factors::Step& step = steps[e];
    parts[e] -= step.coupling.leftCols(step.next_link.rows()) * (step.next_link * parts[e + 1]) +
                step.coupling.rightCols(border) * shared;
    step.own.matrixQR().topRows(step.own.cols()).triangularView<Eigen::Upper>().solveInPlace(parts[e]);
  }
  parts.push_back(shared);
  std::vector<std::vector<double>> result;
  result.reserve(parts.size());
  for (const VectorXd& part : parts) result.emplace_back(part.data(), part.data() + part.size());
  return result;
}

}  // namespace qnmasym::inline background
