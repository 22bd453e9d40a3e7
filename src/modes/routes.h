#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <vector>

#include "modes/connection.h"

namespace qnmasym::inline modes {

/// Chooses the route for each frequency.
///
/// A solution loses digits wherever it falls off against another, and at high overtones, at large l or beside
/// a nearly extremal horizon the real axis loses them in proportion to the frequency. The lines on which none
/// is lost run through the complex plane (Motl and Neitzke, Adv. Theor. Math. Phys. 7, 307), and no gauge
/// shows them directly. So the plane of frequencies is cut into cells, and in each the loss and the work of
/// some routes are measured, once.
class Routes {
 public:
  using Evaluate =
      std::function<std::vector<Value>(std::span<const Probe>, std::span<const Route>, int threads)>;

  Routes(const Connection& connection, Evaluate evaluate)
      : connection_(connection), evaluate_(std::move(evaluate)) {}

  std::vector<Route> for_probes(std::span<const Probe> probes, int threads) const;

 private:
  const Connection& connection_;
  Evaluate evaluate_;
};

}  // namespace qnmasym::inline modes
