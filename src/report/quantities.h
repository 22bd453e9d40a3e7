#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "report/decimal.h"

// The further numbers of a mode: separation constants, its excitation factor and its derivatives.
namespace qnmasym::inline report {

/// Where a quantity stands in a mode's JSON, and the stem of its columns: separation.A, excitation,
/// derivatives.Q.
std::string quantity_key(Quantity::Kind kind, const std::string& name);
/// The keys that any of the modes has, in order of appearance.
std::vector<std::string> quantity_keys(const std::vector<Mode>& modes);

struct ListedQuantity {
  std::string key;
  DecimalComplex value;
};

/// {"value": "0.12-0.3*I", "error": "1e-13"}
nlohmann::ordered_json number_json(const DecimalComplex& number);
void add_quantity(nlohmann::ordered_json& mode, const ListedQuantity& quantity);

}  // namespace qnmasym::inline report
