#include "roots/rectangle.h"

#include <fmt/format.h>

namespace qnmasym::inline roots {

std::string short_text(Complex z) { return fmt::format("{:.6g}{:+.6g}*I", z.real() + 0.0, z.imag() + 0.0); }

std::string short_text(const Rectangle& rectangle) {
  return fmt::format("{:.6g}:{:.6g},{:.6g}:{:.6g}", rectangle.re_min, rectangle.re_max, rectangle.im_min,
                     rectangle.im_max);
}

}  // namespace qnmasym::inline roots
