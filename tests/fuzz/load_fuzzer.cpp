// Feeds arbitrary bytes to the reader of system files. Anything but a system or a refusal is a fault.
#include <cstdint>
#include <cstdlib>

#include "algebra/function/atom.h"
#include "language/semantics/load.h"
#include "support/errors.h"

namespace qnmasym {
namespace {

void check(const System& system) {
  const size_t size = system.size();
  bool sound = size > 0 && system.unknowns.size() == size && system.derivative_orders.size() == size;
  for (const Scalar& entry : system.matrix.entries()) sound = sound && contains(system.field, entry.field());
  for (const Eliminated& unknown : system.eliminated) sound = sound && unknown.row.size() == size;
  if (!sound) std::abort();
}

/// The length of the input chooses the options.
void try_loading(const std::string& bytes) {
  LoadOptions options;
  options.use_values = bytes.size() % 2 == 1;
  if (bytes.size() % 8 == 2) options.variable = "w = 1/(r + 1)";
  if (bytes.size() % 8 == 4) options.gauge = "[[1, r], [0, omega]]";
  try {
    check(load_system({"input", bytes}, options));
  } catch (const InputError&) {
    return;
  }
}

}  // namespace
}  // namespace qnmasym

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
  {
    const qnmasym::AtomScope atoms;
    qnmasym::try_loading({data, data + size});
  }
  qnmasym::Divisor::forget_all();
  qnmasym::Symbol::forget_all();
  return 0;
}
