#pragma once

#include <vector>

#include "algebra/field/adjoin.h"

namespace qnmasym::inline formal {

/// The images of `item` under each choice of sign for the Root::any square roots of item.field above `base`.
/// image(item, change) applies a SignChange.
template <class Item, class Image>
std::vector<Item> with_both_signs(Item item, const FieldPtr& base, Image image) {
  const size_t height = storeys(base, item.field).size();
  std::vector<Item> all;
  all.push_back(std::move(item));
  for (size_t level = height; level-- > 0;) {
    for (size_t k = 0, count = all.size(); k < count; ++k) {
      const FieldPtr storey = storeys(base, all[k].field)[level];
      if (storey->degree != 2 || storey->root != Root::any) break;
      all.push_back(image(all[k], SignChange(storey, all[k].field)));
    }
  }
  return all;
}

}  // namespace qnmasym::inline formal
