#include "language/layers/layer_blocks.h"

#include "system/layers.h"

namespace qnmasym::inline language {

LayerBlocks::LayerBlocks(const Statements& all) {
  const Node* head = nullptr;
  for (const Node* statement : all) {
    const Kind kind = statement->kind;
    const bool is_local = kind == Kind::unknown || kind == Kind::let || kind == Kind::equation ||
                          kind == Kind::matrix || kind == Kind::tortoise;
    if (kind == Kind::layer) blocks_[head = statement] = {};
    if (kind == Kind::layer_end) head = nullptr;
    (head != nullptr && is_local ? blocks_[head].statements : shared_).push_back(statement);
  }
  only_statement(shared_, Kind::tortoise);
  for (const auto& entry : blocks_) only_statement(entry.second.statements, Kind::tortoise);
}

bool LayerBlocks::holds_piece(const Node& head, SyntaxEvaluator& evaluator, PieceCursor& cursor) {
  Block& block = blocks_.at(&head);
  const Point &low = block.low = evaluator.point(head[0]), &high = block.high = evaluator.point(head[1]);
  const auto lies_below = [&](const Point& end, const Node& where) {
    return end.position ? cursor.lies_below(*end.position, where) : !end.negative;
  };
  const bool below_low = lies_below(low, head[0]), below_high = lies_below(high, head[1]);
  const bool ascends = low.position && high.position
                           ? cursor.compare(*low.position, *high.position) < 0
                           : (low.position || low.negative) && (high.position || !high.negative);
  if (!ascends) head.place.fail("a layer runs from its lower end to its upper one, as in: layer 0, R");
  return !below_low && below_high;
}

bool LayerBlocks::holds_point(const Node& head, const Point& point, int side, const Valuation& values) const {
  const Block& block = blocks_.at(&head);
  const int from_low = compare(point, block.low, values), from_high = compare(point, block.high, values);
  return (from_low > 0 || (from_low == 0 && side > 0)) && (from_high < 0 || (from_high == 0 && side < 0));
}

}  // namespace qnmasym::inline language
