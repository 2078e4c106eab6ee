// A stage's weights as they come from model/weight_tables.py.
#pragma once

#include <map>

#include "../base/string_table.h"

namespace bnner {

struct TemplatePart {
    std::string attribute;
    int offset;
};

struct TemplateWeights {
    TemplateWeights(const std::vector<std::pair<std::string, int>>& named_parts, bool is_of_vector,
                    Array<int32_t> values, Array<int32_t> labels, Array<float> weights)
        : is_of_vector(is_of_vector),
          values(std::move(values)),
          labels(std::move(labels)),
          weights(std::move(weights)) {
        constexpr int FURTHEST = 9;
        for (const auto& [attribute, offset] : named_parts) {
            require(offset >= -FURTHEST && offset <= FURTHEST, "a template looks too far");
            parts.push_back({attribute, offset});
        }
        require(!parts.empty() && size_t(this->labels.size()) == size() &&
                    size_t(this->values.size()) == size() * parts.size(),
                "a template's arrays differ in length");
    }

    size_t size() const { return weights.size(); }
    size_t value(size_t weight, size_t part) const { return values.data()[weight * parts.size() + part]; }
    size_t label(size_t weight) const { return labels.data()[weight]; }
    bool is_of_one_word() const {
        return parts.size() == 1 && parts[0].attribute != "pos" && parts[0].attribute != "wiki";
    }

    std::vector<TemplatePart> parts;
    bool is_of_vector;
    Array<int32_t> values, labels;
    Array<float> weights;
};

struct StageWeights {
    StageWeights(Array<float> transitions, std::map<std::string, py::list> values,
                 std::vector<TemplateWeights> templates)
        : transitions(std::move(transitions)), values(std::move(values)), templates(std::move(templates)) {
        require(this->transitions.ndim() == 2 && this->transitions.shape(1) == this->transitions.shape(0) && labels(),
                "the transitions are not a square");
        for (const TemplateWeights& each : this->templates) {
            for (size_t weight = 0; weight < each.size(); weight++)
                require(each.label(weight) < labels(), "a weight has no label");
        }
    }

    size_t labels() const { return transitions.shape(0); }

    Array<float> transitions;
    std::map<std::string, py::list> values;  // For each attribute, those that have a weight.
    std::vector<TemplateWeights> templates;
};

// Numbers one attribute's values for all the stages, so that a new word looks its value up once.
class ValueNumbers {
  public:
    static constexpr int32_t UNKNOWN = 0, EDGE = 1;

    explicit ValueNumbers(Text edge) {
        values_.find_or_add("");
        values_.find_or_add(edge);
        require(size() == 2, "the edge has no name");
    }

    size_t size() const { return values_.size(); }
    int32_t of(Text value) const { return std::max(values_.find(value), UNKNOWN); }

    std::vector<int32_t> of(const std::vector<Text>& values) const {
        std::vector<int32_t> numbers = values_.find_all(values);
        for (int32_t& number : numbers) number = std::max(number, UNKNOWN);
        return numbers;
    }

    std::vector<int32_t> add(const py::list& values) {
        std::vector<int32_t> numbers;
        std::string bytes;
        for (py::handle value : values) {
            bytes.clear();
            append_utf8(bytes, value);
            numbers.push_back(values_.find_or_add(bytes));
        }
        return numbers;
    }

  private:
    StringTable values_;
};

}  // namespace bnner
