#pragma once

#include <memory>
#include <vector>

namespace qnmasym::inline background {

/// The rows of one block of unknowns x_e in a chain: own x_e + next (link x_(e+1)) + border z, where `link`
/// is that of the following block. Matrices are stored row after row.
struct ChainBlock {
  int rows = 0, columns = 0;
  std::vector<double> own, next, border, link;
};

/// Least squares for such a chain, by Householder reflections one block after another, in time that grows as
/// the number of blocks. What the last block and the border leave open takes the least norm.
class ChainQr {
 public:
  /// Each block but the first has `links` rows of `link`, and at least as many rows as columns.
  ChainQr(const std::vector<ChainBlock>& blocks, int links, int border);
  ChainQr(ChainQr&& other) noexcept;
  ChainQr& operator=(ChainQr&& other) noexcept;
  ~ChainQr();

  /// The unknowns of each block, and then the border.
  std::vector<std::vector<double>> solve(const std::vector<std::vector<double>>& right) const;
  bool has_full_rank() const;

 private:
  struct Factors;
  std::unique_ptr<Factors> factors_;
};

}  // namespace qnmasym::inline background
