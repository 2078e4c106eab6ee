// Reads the quantities in a sentence's stretches, each of which is asked of quantities/finder.py once.
#pragma once

#include <tuple>

#include "../base/batch.h"

namespace bnner {

class QuantityReader {
  public:
    QuantityReader(py::object find, size_t capacity) : find_(std::move(find)), capacity_(capacity) {}

    void read(Batch& batch, Sentence& sentence) {
        for (const Range& stretch : sentence.stretches) {
            const Span<Token> tokens = batch.tokens_of(sentence).part(stretch);
            for (const Quantity& found : quantities_in(batch.text_of(tokens))) {
                Quantity& placed = sentence.quantities.emplace_back(found);
                placed.codes = found.codes.moved_by(tokens[0].codes.start);
                placed.bytes = found.bytes.moved_by(tokens[0].bytes.start);
            }
        }
    }

  private:
    static constexpr size_t LONGEST_KEPT = 600;

    // `Spotted` of quantities/finder.py.
    using Spotted = std::tuple<py::object, std::string, uint32_t, uint32_t, std::string, std::optional<std::string>>;

    // Placed from the start of the text. They last until the next call.
    const std::vector<Quantity>& quantities_in(Text text) {
        if (const int32_t number = texts_.find(text); number != NONE) return known_[number];
        latest_ = asked(text);
        if (text.size() > LONGEST_KEPT) return latest_;
        if (known_.size() >= capacity_) {
            texts_ = StringTable();
            known_.clear();
        }
        texts_.find_or_add(text);
        return known_.emplace_back(std::move(latest_));
    }

    std::vector<Quantity> asked(Text text) const {
        std::vector<Quantity> quantities;
        const auto byte_at = [&](uint32_t code) { return uint32_t(first_codes(text, code).size()); };
        for (auto& [written, type, start, end, value, unit] : find_(to_python(text)).cast<std::vector<Spotted>>()) {
            require(start < end && end <= count_codes(text), "a quantity is not in its text");
            quantities.push_back({{start, end}, {byte_at(start), byte_at(end)}, type, value, unit});
        }
        return quantities;
    }

    py::object find_;
    size_t capacity_;
    StringTable texts_;
    std::vector<std::vector<Quantity>> known_;
    std::vector<Quantity> latest_;
};

}  // namespace bnner
