#include "cli/catalogue.h"

#include <string>

namespace qnmasym::inline cli {

const std::vector<CatalogueEntry>& catalogue() {
  static const std::vector<CatalogueEntry> entries{
#include "cli/catalogue.inc"
  };
  return entries;
}

std::map<std::string, std::string_view> bundled_tables() {
  return {
#include "cli/bundled_tables.inc"
  };
}

const CatalogueEntry* find_in_catalogue(std::string_view name) {
  for (const auto& entry : catalogue()) {
    if (entry.name == name || entry.name == std::string(name) + ".sys") return &entry;
  }
  return nullptr;
}

}  // namespace qnmasym::inline cli
