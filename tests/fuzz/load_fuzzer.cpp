// Feeds arbitrary bytes to the reader of system files. Anything but a system or a refusal is a fault.
#include <cstdint>
#include <cstdlib>

#include "algebra/function/atom.h"
#include "language/semantics/load.h"
#include "language/semantics/tables.h"
#include "support/errors.h"

namespace qnmasym {
namespace {

void check(const System& system) {
  const size_t size = system.size();
  bool sound = size > 0 && system.unknowns.size() == size && system.derivative_orders.size() == size;
  for (const Scalar& entry : system.matrix.entries()) sound = sound && contains(system.field, entry.field());
  for (const Eliminated& unknown : system.eliminated) sound = sound && unknown.row.size() == size;
  const auto& [breaks, pieces, orderings] = system.layers;
  sound = sound && pieces.size() == (breaks.empty() ? 0 : breaks.size() + 1);
  for (const Piece& piece : pieces) sound = sound && piece.matrix.rows() == system.size();
  for (const Boundary& boundary : system.boundaries) {
    for (const LinearCondition& condition : boundary.linear) sound = sound && condition.row.size() == size;
  }
  for (const Separation& separation : system.separations) check(separation.system);
  if (!sound) std::abort();
}

/// The length of the input chooses the options.
void try_loading(const std::string& bytes) {
  // No file is read, whatever path the input holds.
  static const auto tables = std::make_shared<Tables>(
      std::nullopt,
      Tables::Bundled{{"tabulated.csv", "x,F\n0,0\n1,1\n2,4\n3,9\n4,16\n5,25\n6,36\n7,49\n8,64\n"}});
  LoadOptions options;
  options.use_values = bytes.size() % 2 == 1;
  if (bytes.size() % 8 == 2) options.variable = "w = 1/(r + 1)";
  if (bytes.size() % 8 == 4) options.gauge = "[[1, r], [0, omega]]";
  try {
    check(load_system({"input", bytes, tables}, options));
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
