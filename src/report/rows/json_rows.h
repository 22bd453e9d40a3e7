#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "report/rows/rows.h"

namespace qnmasym::inline report {

/// {"value": "0.12-0.3*I", "error": "1e-13"}
nlohmann::ordered_json number_json(const DecimalComplex& number);

/// The member of the object that a field's key names, made if it is absent.
nlohmann::ordered_json& member(nlohmann::ordered_json& object, const std::string& key);
void add_entry(nlohmann::ordered_json& object, const RowField& field, const Cells& entry);

/// One object, on one line.
std::string json_row(const RowLayout& layout, const PointRows& point, const Row& row);
/// The cells that such a line would have in CSV; none if it is no object.
Cells json_cells(const RowLayout& layout, const std::string& line);

}  // namespace qnmasym::inline report
