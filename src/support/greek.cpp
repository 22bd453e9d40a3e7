#include "support/greek.h"

#include <algorithm>
#include <array>

namespace qnmasym::inline support {
namespace {

// The alphabet in both cases, then the variant forms that fonts and keyboards produce.
constexpr std::array<GreekLetter, 60> letters{
    {{"alpha", 0x3B1, true},    {"beta", 0x3B2, true},     {"gamma", 0x3B3, true},
     {"delta", 0x3B4, true},    {"epsilon", 0x3B5, true},  {"zeta", 0x3B6, true},
     {"eta", 0x3B7, true},      {"theta", 0x3B8, true},    {"iota", 0x3B9, true},
     {"kappa", 0x3BA, true},    {"lambda", 0x3BB, true},   {"mu", 0x3BC, true},
     {"nu", 0x3BD, true},       {"xi", 0x3BE, true},       {"omicron", 0x3BF, false},
     {"pi", 0x3C0, true},       {"rho", 0x3C1, true},      {"varsigma", 0x3C2, true},
     {"sigma", 0x3C3, true},    {"tau", 0x3C4, true},      {"upsilon", 0x3C5, true},
     {"phi", 0x3C6, true},      {"chi", 0x3C7, true},      {"psi", 0x3C8, true},
     {"omega", 0x3C9, true},    {"Alpha", 0x391, false},   {"Beta", 0x392, false},
     {"Gamma", 0x393, true},    {"Delta", 0x394, true},    {"Epsilon", 0x395, false},
     {"Zeta", 0x396, false},    {"Eta", 0x397, false},     {"Theta", 0x398, true},
     {"Iota", 0x399, false},    {"Kappa", 0x39A, false},   {"Lambda", 0x39B, true},
     {"Mu", 0x39C, false},      {"Nu", 0x39D, false},      {"Xi", 0x39E, true},
     {"Omicron", 0x39F, false}, {"Pi", 0x3A0, true},       {"Rho", 0x3A1, false},
     {"Sigma", 0x3A3, true},    {"Tau", 0x3A4, false},     {"Upsilon", 0x3A5, true},
     {"Phi", 0x3A6, true},      {"Chi", 0x3A7, false},     {"Psi", 0x3A8, true},
     {"Omega", 0x3A9, true},    {"mu", 0xB5, true},        {"vartheta", 0x3D1, true},
     {"phi", 0x3D5, true},      {"epsilon", 0x3F5, true},  {"Omega", 0x2126, true},
     {"Delta", 0x2206, true},   {"varphi", 0x3C6, true},   {"varepsilon", 0x3B5, true},
     {"varpi", 0x3D6, true},    {"varkappa", 0x3F0, true}, {"varrho", 0x3F1, true}}};

}  // namespace

const GreekLetter* greek_by_name(std::string_view name) {
  const auto* found = std::ranges::find(letters, name, &GreekLetter::name);
  return found == letters.end() ? nullptr : found;
}

const GreekLetter* greek_by_code(char32_t code) {
  const auto* found = std::ranges::find(letters, code, &GreekLetter::code);
  return found == letters.end() ? nullptr : found;
}

}  // namespace qnmasym::inline support
