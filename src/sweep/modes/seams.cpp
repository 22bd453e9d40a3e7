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
    const bool* failed = tracer_.has_failed(*earlier);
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
  const std::vector<ListedMode> own = listed_modes(point);
  const bool has_failed = point.status == PointStatus::failed;
  const int anchors = shard_begin == 0 || has_failed ? anchors_in_use : anchors_within(index, shard_begin);
  const bool has_new =
      std::ranges::any_of(own, [&](const ListedMode& mode) { return !map_.contains(mode.branch); });
  const bool at_seam = anchors == 0 || (anchors < anchors_in_use && has_new);
  if (at_seam) {
    Spectrum spectrum;
    for (const ListedMode& mode : own) spectrum.modes.push_back({mode.omega, mode.error});
    const std::optional<long> anchor = tracer_.anchor_of(index);
    spectrum.folded = is_folded(own, anchor ? labels.modes_at(*anchor) : nullptr);
    labels.label(point, tracer_.trace_back(index, anchor, spectrum));
  } else {
    labels.translate(point, map_);
  }

  const std::vector<ListedMode> joined = listed_modes(point);
  for (size_t i = 0; i < own.size(); ++i) map_[own[i].branch] = joined[i].branch;
  tracer_.remember(index, has_failed);
}

}  // namespace qnmasym::inline sweep
