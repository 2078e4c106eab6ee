#pragma once

#include "../base/string_table.h"

namespace bnner {

// Names of one or more words, each with a type. A node stands for the first words of some name.
class NameTrie {
  public:
    static constexpr int32_t ROOT = 0;

    // From each name, as words between spaces, to the number of its type.
    explicit NameTrie(const py::dict& names) {
        for (const auto& [name, type] : names) {
            const std::string text = utf8_of(name);
            int32_t node = ROOT;
            for (size_t start = 0; start <= text.size();) {
                const size_t end = std::min(text.find(' ', start), text.size());
                const Edge edge{node, words_.find_or_add(Text(text).substr(start, end - start))};
                nodes_[node].goes_on = true;
                node = edges_.find_or_add(edge.bytes()) + 1;
                nodes_.resize(edges_.size() + 1);
                start = end + 1;
            }
            nodes_[node].type = type.cast<int32_t>();
            require(nodes_[node].type >= 0, "a name has no type");
            types_ = std::max(types_, size_t(nodes_[node].type) + 1);
        }
    }

    const StringTable& words() const { return words_; }
    size_t types() const { return types_; }

    // NONE if no name has the word there. The next two take NONE too.
    int32_t after(int32_t node, int32_t word) const {
        const int32_t edge = word == NONE ? NONE : edges_.find(Edge{node, word}.bytes());
        return edge == NONE ? NONE : edge + 1;
    }

    int32_t type_at(int32_t node) const { return node == NONE ? NONE : nodes_[node].type; }
    bool goes_on(int32_t node) const { return node != NONE && nodes_[node].goes_on; }

  private:
    struct Edge {
        int32_t node, word;

        Text bytes() const { return {reinterpret_cast<const char*>(this), sizeof *this}; }
    };

    struct Node {
        int32_t type = NONE;
        bool goes_on = false;
    };

    StringTable words_, edges_;
    std::vector<Node> nodes_{1};
    size_t types_ = 0;
};

}  // namespace bnner
