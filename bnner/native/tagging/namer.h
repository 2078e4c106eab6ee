// Puts a mention's name together from its words, each of which is asked of tagging/names.py once.
#pragma once

#include "../base/batch.h"

namespace bnner {

class Namer {
  public:
    Namer(py::object word, py::object last_word, std::vector<bool> is_person, size_t capacity)
        : word_(std::move(word)),
          last_word_(std::move(last_word)),
          is_person_(std::move(is_person)),
          capacity_(capacity) {}

    std::string name(Text mention, int32_t type) {
        std::string name;
        name.reserve(mention.size());
        for (size_t start = 0, at = 0; at < mention.size();) {
            const size_t end = at;
            const uint32_t code = take_code(mention, at);  // The macro below reads its argument twice.
            if (Py_UNICODE_ISSPACE(code)) {
                if (start < end) add_word(name, mention.substr(start, end - start), INNER);
                start = at;
            } else if (at == mention.size()) {
                add_word(name, mention.substr(start), is_person_.at(type) ? LAST_OF_PERSON : LAST);
            }
        }
        return name;
    }

  private:
    enum Place { INNER, LAST, LAST_OF_PERSON, PLACES };

    struct Known {
        StringTable words;
        std::vector<std::string> forms;
    };

    void add_word(std::string& name, Text word, Place place) {
        const std::string& form = form_of(word, place);
        if (!name.empty() && !form.empty()) name += ' ';
        name += form;
    }

    const std::string& form_of(Text word, Place place) {
        Known& known = known_[place];
        if (const int32_t number = known.words.find(word); number != NONE) return known.forms[number];
        std::string form =
            utf8_of(place == INNER ? word_(to_python(word)) : last_word_(to_python(word), place == LAST_OF_PERSON));
        if (known.forms.size() >= capacity_) known = Known();
        known.words.find_or_add(word);
        return known.forms.emplace_back(std::move(form));
    }

    py::object word_, last_word_;
    std::vector<bool> is_person_;
    size_t capacity_;
    Known known_[PLACES];
};

}  // namespace bnner
