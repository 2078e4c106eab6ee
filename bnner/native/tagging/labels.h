// What a stage's labels mean, and the entities that a row of them marks.
#pragma once

#include "../base/batch.h"

namespace bnner {

struct Label {
    int32_t pos;   // NONE in an NER stage.
    char prefix;   // One of BIOES.
    int32_t type;  // NONE for `O`.
};

// `spans_of` of labelled/schemes.py: an inadmissible sequence is read as conlleval would.
inline void read_entities(const uint32_t* path, const std::vector<Label>& labels, Sentence& sentence) {
    constexpr size_t USUAL_ENTITIES = 4;
    int32_t open_type = NONE;
    for (uint32_t at = 0; at < sentence.tokens.size(); at++) {
        const Label& label = labels[path[at]];
        if (label.type != NONE) {
            if ((label.prefix == 'I' || label.prefix == 'E') && label.type == open_type) {
                sentence.entities.back().tokens.end++;
            } else {
                sentence.entities.reserve(USUAL_ENTITIES);
                sentence.entities.push_back({{at, at + 1}, label.type});
            }
        }
        open_type = label.prefix == 'B' || label.prefix == 'I' ? label.type : NONE;
    }
}

template <class Test>
void remove_entities(Sentence& sentence, Test is_unwanted) {
    auto& entities = sentence.entities;
    entities.erase(std::remove_if(entities.begin(), entities.end(), is_unwanted), entities.end());
}

inline void insert_entity(Sentence& sentence, Entity entity) {
    auto& entities = sentence.entities;
    const auto is_later = [&](const Entity& other) { return other.tokens.start > entity.tokens.start; };
    entities.insert(std::find_if(entities.begin(), entities.end(), is_later), std::move(entity));
}

// The entity that holds the token, if any does.
inline const Entity* entity_at(const Sentence& sentence, uint32_t token) {
    for (const Entity& entity : sentence.entities) {
        if (entity.tokens.start <= token && token < entity.tokens.end) return &entity;
    }
    return nullptr;
}

}  // namespace bnner
