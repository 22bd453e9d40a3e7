#include "cli/labels.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "modes/branches.h"

namespace qnmasym::inline cli {

/// Earlier points' modes are known as they were printed, which is all that a resumed sweep has.
std::vector<std::optional<long>> BranchLabels::inherited(const PointResult& result) const {
  std::set<std::tuple<double, size_t, long>> claims;  // distance, mode, label
  for (size_t i = 0; i < result.origins.size(); ++i) {
    const auto& origin = result.origins[i];
    const auto* earlier = origin ? history_.find(origin->point) : nullptr;
    if (earlier == nullptr) continue;
    for (const ListedMode& mode : *earlier) {
      const double distance = std::abs(mode.value() - origin->omega);
      if (same_zero(origin->omega, mode.value(), std::abs(result.rows.modes[i].value())) ||
          distance <= 2 * to_double(mode.omega.error)) {
        claims.emplace(distance, i, mode.branch);
      }
    }
  }
  std::vector<std::optional<long>> labels(result.origins.size());
  for (const auto& [distance, i, label] : claims) {
    if (!labels[i] && std::ranges::count(labels, std::optional(label)) == 0) labels[i] = label;
  }
  return labels;
}

void BranchLabels::label(PointResult& result) const {
  const auto labels = inherited(result);
  long unused = unused_;
  for (size_t i = 0; i < labels.size(); ++i) {
    ListedMode& mode = result.rows.modes[i];
    mode.branch = labels[i] ? *labels[i] : unused++;
    if (!labels[i] && started_) add_remark(mode.note, "new branch");
  }
  const auto* before = result.anchor ? history_.find(*result.anchor) : nullptr;
  if (before == nullptr || result.rows.status == PointStatus::failed) return;
  for (const ListedMode& mode : *before) {
    if (std::ranges::count(labels, std::optional(mode.branch)) == 0) {
      add_remark(result.rows.note, fmt::format("lost branch {}", mode.branch));
    }
  }
}

void BranchLabels::record(long index, const std::vector<ListedMode>& modes) {
  history_.add(index, modes);
  for (const ListedMode& mode : modes) unused_ = std::max(unused_, mode.branch + 1);
  started_ = started_ || !modes.empty();
}

}  // namespace qnmasym::inline cli
