#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace qnmasym::inline cli {

struct CatalogueEntry {
  std::string_view name, text;
};

/// The files of systems/, by name, as the build embedded them.
const std::vector<CatalogueEntry>& catalogue();
/// The name may leave out ".sys". Null if there is no such entry.
const CatalogueEntry* find_in_catalogue(std::string_view name);
/// The contents of systems/*.csv, by name.
std::map<std::string, std::string_view> bundled_tables();

}  // namespace qnmasym::inline cli
