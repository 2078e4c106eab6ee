// Marks the stretches of a sentence that may hold a quantity, so that Python need not read the rest of it.
#pragma once

#include "../base/batch.h"
#include "../model/analyser.h"

namespace bnner {

class Spotter {
  public:
    explicit Spotter(py::object role_of) : role_of_(std::move(role_of)) {}

    void make_room(size_t slots) { roles_.resize(slots); }
    void learn(int32_t slot, const Word& word) { roles_[slot] = Role(role_of_(to_python(word.key)).cast<uint8_t>()); }

    void mark(Sentence& sentence, Span<Token> tokens) const {
        for (uint32_t end = 0; end < tokens.size(); end++) {
            uint32_t start = end;
            bool has_anchor = false;
            for (; end < tokens.size() && roles_[tokens[end].slot] != OTHER; end++)
                has_anchor |= roles_[tokens[end].slot] == ANCHOR;
            if (!has_anchor) continue;
            // The word before a hyphen shows that `Dhaka-8` is a name.
            if (start > 0 && tokens[start - 1].codes.end == tokens[start].codes.start) start--;
            sentence.stretches.push_back({start, end});
        }
    }

  private:
    enum Role : uint8_t { OTHER, COMPANION, ANCHOR };  // `Use` of quantities/words.py.

    py::object role_of_;
    std::vector<Role> roles_;
};

}  // namespace bnner
