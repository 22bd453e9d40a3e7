#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/options.h"

// Readers for the values of options. Each throws an InputError that names the option.
namespace qnmasym::inline cli {

int read_count(const std::string& text, std::string_view option, int least, int limit);
double read_seconds(const std::string& text, std::string_view option);
/// NAME=VALUE
Setting read_setting(const std::string& text, std::string_view option);
/// I/N
Shard read_shard(const std::string& text);
/// N FILE...
ShardFiles read_shard_files(const std::vector<std::string>& words);
Format read_format(const std::string& text, const std::vector<Format>& allowed);
/// "text, json, csv"
std::string format_names(const std::vector<Format>& formats);

}  // namespace qnmasym::inline cli
