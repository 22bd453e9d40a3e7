#include "modes/determinant/batching.h"

namespace qnmasym::inline modes {
namespace {

struct Entry {
  long precision;
  double size;  // the logarithm of the frequency's
  int index;
};

/// A group costs as much as its worst lane, and like frequencies take like steps. So the one that is not full
/// goes where that leaves the sizes in each group closest.
size_t place_of_short_group(std::span<const Entry> entries, size_t width) {
  const size_t full = entries.size() / width, rest = entries.size() % width;
  if (rest == 0) return full;
  const auto spread = [&](size_t first, size_t count) {
    return entries[first].size - entries[first + count - 1].size;
  };
  size_t best = full;
  double least = spread(full * width, rest), shifted = 0;
  for (size_t k = full; k-- > 0;) {
    shifted += spread(k * width + rest, width) - spread(k * width, width);
    if (const double total = shifted + spread(k * width, rest); total < least)
      std::tie(best, least) = std::pair(k, total);
  }
  return best;
}

}  // namespace

std::vector<std::vector<int>> lane_groups(std::span<const Probe> probes) {
  std::vector<Entry> entries;
  entries.reserve(probes.size());
  for (int k = 0; k < std::ssize(probes); ++k)
    entries.push_back({Effort{probes[k].bits}.precision(), rough_log2(std::norm(probes[k].from)), k});
  std::ranges::sort(entries, {}, [](const Entry& e) { return std::tuple(-e.precision, -e.size, e.index); });
  std::vector<std::vector<int>> groups;
  for (auto next = entries.begin(); next != entries.end();) {
    const auto last =
        std::find_if(next, entries.end(), [&](const Entry& e) { return e.precision != next->precision; });
    const size_t width = lanes_for({probes[next->index].bits});
    const size_t rest = (last - next) % width, short_group = place_of_short_group({next, last}, width);
    for (size_t k = 0; next != last; ++k) {
      std::vector<int>& group = groups.emplace_back(k == short_group ? rest : width);
      for (int& index : group) index = next++->index;
    }
  }
  return groups;
}

}  // namespace qnmasym::inline modes
