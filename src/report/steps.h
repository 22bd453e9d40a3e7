#pragma once

#include "formal/asymptotics.h"
#include "report/page.h"
#include "report/solution_writer.h"

namespace qnmasym::inline report {

/// The work behind the solutions: each transformation, its reason and the leading terms that it leaves.
void write_steps(Page& page, const SolutionWriter& writer, const Asymptotics& result);

/// One sentence on what a solution leaves when it is substituted.
std::string residual_text(const Page& page, const SolutionWriter& writer, const Residual& residual);

}  // namespace qnmasym::inline report
