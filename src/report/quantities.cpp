#include "report/quantities.h"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace qnmasym::inline report {

std::string quantity_key(Quantity::Kind kind, const std::string& name) {
  if (kind == Quantity::Kind::excitation) return "excitation";
  return (kind == Quantity::Kind::separation ? "separation." : "derivatives.") + name;
}

std::vector<std::string> quantity_keys(const std::vector<Mode>& modes) {
  std::vector<std::string> keys;
  for (const Mode& mode : modes) {
    for (const Quantity& quantity : mode.quantities) {
      const std::string key = quantity_key(quantity.kind, quantity.name);
      if (std::ranges::count(keys, key) == 0) keys.push_back(key);
    }
  }
  return keys;
}

nlohmann::ordered_json number_json(const DecimalComplex& number) {
  return {{"value", number.expression()}, {"error", number.error}};
}

void add_quantity(nlohmann::ordered_json& mode, const ListedQuantity& quantity) {
  const size_t dot = quantity.key.find('.');
  auto& group = mode[quantity.key.substr(0, dot)];
  (dot == std::string::npos ? group : group[quantity.key.substr(dot + 1)]) = number_json(quantity.value);
}

}  // namespace qnmasym::inline report
