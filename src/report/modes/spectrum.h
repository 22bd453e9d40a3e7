#pragma once

#include <string>
#include <vector>

#include "modes/spectrum.h"
#include "proof/proof.h"
#include "report/modes/mode_rows.h"

// What `qnm` prints for one set of parameters.
namespace qnmasym::inline report {

struct SpectrumReport {
  const System& system;
  const std::vector<BoundaryReport>& boundaries;
  const Spectrum& spectrum;
  int digits;
  bool raw;  // list the spectral candidates too
  const Proof* proof = nullptr;
};

/// Sentences on what the list covers: its symmetry, the region counted, and what was left out of that.
std::vector<std::string> coverage(const Spectrum& spectrum, const System& system);

/// A sentence on what is proved.
std::string proof_remark(const Proof& proof);
/// The larger of the errors that the formats print with a mode.
Wide printed_error(const Mode& mode, int digits);

std::string spectrum_text(const SpectrumReport& report);
std::string spectrum_json(const SpectrumReport& report);
/// The modes, or with `raw` the candidates.
std::string spectrum_rows(const SpectrumReport& report, RowStyle style);

std::string profile_csv(const Profile& profile, const System& system);

/// One line to each element of a list at the top level.
std::string laid_out(const nlohmann::ordered_json& json);

/// "rs = 1, l = 2"
std::string parameters_text(const System& system);

}  // namespace qnmasym::inline report
