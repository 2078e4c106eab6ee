#pragma once

#include "../base/string_table.h"

namespace bnner {

// `Endings` of text/morphology.py.
class Endings {
  public:
    Endings(const py::list& endings, size_t shortest_stem) : shortest_stem_(shortest_stem) {
        for (py::handle each : endings) {
            const std::string ending = utf8_of(each);
            for (size_t size = 1; size <= count_codes(ending); size++) {
                const int32_t tail = tails_.find_or_add(last_codes(ending, size));
                is_whole_.resize(tails_.size());
                if (size == count_codes(ending)) is_whole_[tail] = true;
            }
        }
    }

    // Calls `visit` with what is left without each ending, longest first, until it returns true.
    template <class Visit>
    void find_stem(Text word, Visit visit) const {
        Text stem = word;
        for (size_t length = count_codes(word); length > shortest_stem_; length--) {
            stem.remove_suffix(last_codes(stem, 1).size());
            const int32_t tail = tails_.find(word.substr(stem.size()));
            if (tail == NONE || (is_whole_[tail] && visit(stem))) return;
        }
    }

    // The number in `table` of the word's longest stem that is there.
    int32_t stem_in(const StringTable& table, Text word) const {
        int32_t number = NONE;
        find_stem(word, [&](Text stem) { return (number = table.find(stem)) != NONE; });
        return number;
    }

  private:
    StringTable tails_;
    std::vector<bool> is_whole_;
    size_t shortest_stem_;
};

}  // namespace bnner
