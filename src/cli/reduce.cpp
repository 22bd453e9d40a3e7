#include "cli/commands.h"
#include "cli/input.h"
#include "support/errors.h"

namespace qnmasym {

int run_reduce(const Options& options, Output& /*output*/) {
  const Source source = read_source(options.file);
  throw ComputeError("reduce is not built yet, so " + source.name + " was only read");
}

}  // namespace qnmasym
