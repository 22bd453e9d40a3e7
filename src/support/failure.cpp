#include "support/failure.h"

#include <fmt/format.h>

#include "support/errors.h"

namespace qnmasym::inline support {

std::string current_failure() {
  std::string cause = "unknown cause";
  try {
    if (std::current_exception()) throw;
  } catch (const InputError& error) {
    return error.what();
  } catch (const ComputeError& error) {
    return error.what();
  } catch (const std::bad_alloc&) {
    return "out of memory";
  } catch (const std::exception& error) {
    cause = error.what();
  }
  return fmt::format("internal error: {}; please report it with the system file", cause);
}

}  // namespace qnmasym::inline support
