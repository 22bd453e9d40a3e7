#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "report/page.h"
#include "report/solution_writer.h"

// What `asymptotics` and `info` both say of formal solutions.
namespace qnmasym::inline report {

/// How many solutions an entry stands for.
int conjugate_count(const FieldPtr& base, const FieldPtr& top);

/// "a1^3 - 3 = 0 and a2^3 - a1 = 0"
std::string root_equations(const Page& page, const SolutionWriter& writer,
                           const std::vector<FieldPtr>& roots);
/// A line with the parameters, and the frequency, that are no longer symbols.
void write_given_values(Page& page, const SolutionWriter& writer, const System& system);
/// A line for each number that root() defined.
void write_real_roots(Page& page, const SolutionWriter& writer);
/// The named roots, Upsilon and Delta in decimals, as far as they are free of symbols and not rational.
void write_numerical_values(Page& page, int depth, const SolutionWriter& writer,
                            const FormalSolution& solution);
/// One sentence to an assumption, without repeats.
std::vector<std::string> assumption_texts(const Page& page, const SolutionWriter& writer,
                                          const std::vector<Assumption>& assumptions);

nlohmann::ordered_json roots_json(const SolutionWriter& writer, const std::vector<FieldPtr>& roots);
/// The numbers that root() defined. The zero of a function that is not rational has it as "function".
nlohmann::ordered_json real_roots_json(const SolutionWriter& writer);
/// "exponential", "power" and "where", which lists the named roots above `base`.
nlohmann::ordered_json leading_json(const SolutionWriter& writer, const FormalSolution& solution,
                                    const FieldPtr& base);

}  // namespace qnmasym::inline report
