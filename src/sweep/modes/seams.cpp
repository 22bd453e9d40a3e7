#include "sweep/modes/seams.h"

#include <algorithm>

namespace qnmasym::inline sweep {
namespace {

/// A mode comes from its point's anchor or, at a crossing, from the anchor of that.
constexpr int anchors_in_use = 2;

}  // namespace

/// How many of the anchors in use are sure not to lie before the shard.
int SeamMender::anchors_within(long index, long shard_begin) const {
  int found = 0;
  for (auto earlier = grid_.predecessor(index); earlier && found < anchors_in_use;
       earlier = grid_.predecessor(*earlier)) {
    const bool* failed = failed_.find(*earlier);
    if (*earlier < shard_begin || failed == nullptr) return found;
    if (!*failed) ++found;
  }
  return anchors_in_use;
}

bool SeamMender::is_folded(const std::vector<ListedMode>& modes,
                           const std::vector<ListedMode>* before) const {
  const auto on_the_left = [](const ListedMode& mode) { return mode.omega.real() < 0; };
  return may_fold_ && std::ranges::none_of(modes, on_the_left) &&
         (before == nullptr || std::ranges::none_of(*before, on_the_left));
}

void SeamMender::relabel(long index, long shard_begin, const BranchLabels& labels, PointRows& point) {
  if (index == shard_begin) map_.clear();
  if (index % block_size_ == 0) tracer_.emplace(family_, grid_);
  const std::vector<ListedMode> own = listed_modes(point);
  BranchTracer::Known known{point.status == PointStatus::failed, {}, {}};
  for (const ListedMode& mode : own) known.modes.push_back(mode.omega);

  const int anchors = shard_begin == 0 || known.failed ? anchors_in_use : anchors_within(index, shard_begin);
  const bool has_new =
      std::ranges::any_of(own, [&](const ListedMode& mode) { return !map_.contains(mode.branch); });
  const bool at_seam = anchors == 0 || (anchors < anchors_in_use && has_new);
  if (at_seam) {
    const std::optional<long> anchor = tracer_->anchor_of(index);
    const bool folded = is_folded(own, anchor ? labels.modes_at(*anchor) : nullptr);
    labels.label(point, tracer_->trace(index, anchor, folded, std::nullopt, known));
  } else {
    labels.translate(point, map_);
  }

  const std::vector<ListedMode> joined = listed_modes(point);
  const auto* before =
      !at_seam && grid_.predecessor(index) == index - 1 ? labels.modes_at(index - 1) : nullptr;
  for (size_t i = 0; i < own.size(); ++i) {
    map_[own[i].branch] = joined[i].branch;
    if (before == nullptr) continue;
    const auto origin = std::ranges::find(*before, joined[i].branch, &ListedMode::branch);
    if (origin != before->end()) known.moving.push_back({own[i].omega, own[i].omega - origin->omega});
  }
  tracer_->remember(index, known);
  failed_.add(index, known.failed);
}

}  // namespace qnmasym::inline sweep
