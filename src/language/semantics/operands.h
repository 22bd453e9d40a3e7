#pragma once

#include <string>
#include <vector>

#include "system/system.h"

namespace qnmasym::inline language {

/// The operands of a file's reports. Equal ones share a symbol. Faults are thrown as InputError.
class Operands {
 public:
  /// The system has its layers and boundaries. Jets refer to `unknowns`, which has a list for each piece.
  Operands(const System& system, std::vector<std::vector<std::string>> unknowns)
      : system_(system), unknowns_(std::move(unknowns)) {}

  /// re, im, conj or abs of a value that is free of the variable.
  Symbol part(Operand::Kind kind, const Scalar& argument, const std::string& text);
  Symbol unknowns_at(const Combination& terms, const Point& point, int side, const std::string& text);
  /// It has no row, and its argument is the index; see system/driven_system.h.
  Symbol observable(long index, const std::string& text) {
    return shared({Operand::Kind::unknowns, Symbol::scratch(), index, {}, {}, text});
  }
  /// Those that were asked for since the last call, and those that they or the value need.
  std::vector<Operand> take(const Scalar& value);
  SymbolSet symbols() const { return symbols_; }

 private:
  Symbol shared(Operand operand);

  const System& system_;
  std::vector<std::vector<std::string>> unknowns_;
  std::vector<Operand> all_;
  SymbolSet symbols_ = 0, asked_ = 0;
};

}  // namespace qnmasym::inline language
