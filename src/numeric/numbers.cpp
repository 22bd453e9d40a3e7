#include "numeric/numbers.h"

#include <cstdlib>
#include <string_view>

namespace qnmasym::inline numeric {

bool& use_lanes() {
  static bool lanes = [] {
    const char* setting = std::getenv("QNMASYM_SCALAR");
    return setting == nullptr || std::string_view(setting) != "1";
  }();
  return lanes;
}

}  // namespace qnmasym::inline numeric
