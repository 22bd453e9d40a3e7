// Feeds arbitrary bytes to the reader of tables. Anything but a finite function or a refusal is a fault.
#include <cstdint>
#include <cstdlib>

#include "support/errors.h"
#include "table/column_fit.h"

namespace qnmasym {
namespace {

void check(const SmoothFunction& function) {
  for (int k = 0; k <= SmoothFunction::alternatives; ++k) {
    Rational reached = function.low();
    for (const ChebyshevPiece& piece : function.approximant(k).pieces) {
      const bool finite = piece.taylor(Ball(piece.low), 2).back().is_finite();
      if (!finite || piece.low != reached || piece.high <= piece.low) std::abort();
      reached = piece.high;
    }
    if (reached != function.high()) std::abort();
  }
}

/// The length of the input chooses the column.
void try_reading(const std::string& bytes) {
  try {
    const ColumnChoice column = bytes.size() % 4 == 0 ? ColumnChoice("f") : ColumnChoice(2);
    std::vector<Rational> fractions;
    check(fit_column("input", read_samples("input", bytes, column), {}, fractions));
  } catch (const InputError&) {
    return;
  }
}

}  // namespace
}  // namespace qnmasym

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
  qnmasym::try_reading({data, data + size});
  return 0;
}
