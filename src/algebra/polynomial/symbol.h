#pragma once

#include <compare>
#include <cstdint>
#include <string>

namespace qnmasym::inline algebra {

/// A set of symbols, one bit each.
using SymbolSet = std::uint64_t;

/// An indeterminate. Equal names are one symbol, and earlier symbols rank higher in the monomial order.
class Symbol {
 public:
  explicit Symbol(const std::string& name);
  static Symbol at(int index) { return Symbol(index); }
  /// A symbol that no file can name: the unknown of a polynomial while it is factored.
  static Symbol scratch() { return Symbol(0); }
  /// Forgets all names. No value built from them may be used afterwards.
  static void forget_all();

  int index() const { return index_; }
  SymbolSet bit() const { return SymbolSet{1} << index_; }
  const std::string& name() const;
  bool operator==(const Symbol&) const = default;
  std::strong_ordering operator<=>(const Symbol& other) const {
    return index_ <=> other.index_;
  }  // NOLINT(modernize-use-nullptr)

 private:
  explicit Symbol(int index) : index_(index) {}
  int index_;
};

}  // namespace qnmasym::inline algebra
