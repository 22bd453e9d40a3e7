#pragma once

#include <gtest/gtest.h>

#include <complex>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace qnmasym {

struct Outcome {
  int status = 0;
  std::string out, err;
};

using Record = std::map<std::string, std::string>;

/// Runs shell commands, as a user would, in an empty folder and with the built qnmasym on the path.
class Shell : public testing::Test {
 protected:
  void SetUp() override;
  void TearDown() override;

  Outcome run(const std::string& script) const;
  /// Standard output of a script that must succeed.
  std::string output(const std::string& script) const;
  /// The script must exit 2 with nothing on standard output and these words on standard error.
  void expect_refusal(const std::string& script, const std::string& words) const;
  void write(const std::string& name, const std::string& text) const;
  std::string read(const std::string& name) const;

 private:
  std::filesystem::path folder_;
};

std::vector<Record> read_csv(const std::string& text);
std::complex<double> omega_of(const Record& row);
/// The number in the columns KEY.re and KEY.im.
std::complex<double> number_in(const Record& row, const std::string& key);
/// It must have ten digits, and lie within its stated error, and the `doubt` of the exact value, of that.
void expect_number(const Record& row, const std::string& key, std::complex<double> exact, double doubt = 0);
bool has(const std::string& text, const std::string& part);

/// The potential V0 sech(x)^2 in r = tanh(x), whose modes are sqrt(V0 - 1/4) - (n + 1/2) I.
extern const std::string poschl_teller;

}  // namespace qnmasym
