#pragma once

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "system/system.h"

namespace qnmasym::inline language {

class Tables;

/// The bytes of a system file, and its name for messages.
struct Source {
  /// `tables` says where table() finds its files; by default, from the working folder.
  Source(std::string file_name, std::string contents, std::shared_ptr<Tables> table_files = nullptr)
      : name(std::move(file_name)), bytes(std::move(contents)), tables(std::move(table_files)) {}

  std::string name, bytes;
  std::shared_ptr<Tables> tables;
};

struct Setting {
  std::string name, value;
};

struct LoadOptions {
  std::vector<Setting> settings;  // --set
  /// Whether parameters take the values that the file gives them. Then one without a value is an error, and
  /// so is a setting of the frequency.
  bool use_values = false;
  bool may_set_frequency = false;  // in spite of use_values
  /// Parameters that stay symbols in spite of use_values, unless an exponent or root() needs their value.
  std::vector<std::string> keep_symbolic;
  /// Whether those stay symbols inside root() too. The zero is then an atom, which only boundary_system and
  /// truncated_system know to be one: no other exact algebra at that point is right.
  bool symbolic_zeros = false;
  /// The same in exponents. The power is then an atom, even where the exponent is whole.
  bool symbolic_exponents = false;
  /// The same in the values of other parameters, which then serve as shorthands, and have no value.
  bool symbolic_values = false;
  /// Whether a parameter that stays a symbol remembers how its value follows from the others.
  bool keeps_formulas = false;
  std::optional<std::string> at;        // --at
  std::optional<std::string> gauge;     // --gauge
  std::optional<std::string> variable;  // --variable
  /// Read as reports at the end of the file, each under its option's name. A = B stands for A - B.
  std::vector<Setting> expressions;
};

/// Reads a system file and brings it to first order. Throws InputError.
System load_system(const Source& source, const LoadOptions& options = {});

/// Reads an expression without names, such as 0.7 - 0.2*I. `origin` names the option in messages.
Scalar read_number(const std::string& text, const std::string& origin);
/// The same for a number that was printed, and so may hold root() in the variable of its file. Returns that
/// too.
std::pair<Scalar, Symbol> read_printed_number(const std::string& text, const std::string& origin);

/// A name as an option spells it, with any Greek letter written out. The names of the file tell which phi φ
/// is.
std::string plain_name(const std::string& typed, const std::set<std::string>& names = {});

}  // namespace qnmasym::inline language
