// A process has few symbols, and the tests together name more. So each test starts without any.
#include <gtest/gtest.h>

#include <optional>

#include "algebra/function/atom.h"

namespace qnmasym {
namespace {

class FreshSymbols : public testing::EmptyTestEventListener {
  void OnTestStart(const testing::TestInfo& /*test*/) override { atoms_.emplace(); }
  void OnTestEnd(const testing::TestInfo& /*test*/) override {
    atoms_.reset();
    Divisor::forget_all();
    Symbol::forget_all();
  }

  std::optional<AtomScope> atoms_;
};

[[maybe_unused]] const bool is_listening = [] {
  testing::UnitTest::GetInstance()->listeners().Append(new FreshSymbols);
  return true;
}();

}  // namespace
}  // namespace qnmasym
