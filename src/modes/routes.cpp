#include "modes/routes.h"

namespace qnmasym::inline modes {

std::vector<Route> Routes::for_probes(std::span<const Probe> probes, int) const {
  std::vector<Route> routes;
  for (const Probe& probe : probes) routes.push_back(connection_.usual_route(probe.variant));
  return routes;
}

}  // namespace qnmasym::inline modes
