// The extension's Python face, which core.pyi describes. tagging/compiled/ puts the parts together.

#include "output/avro_encoder.h"
#include "output/dict_encoder.h"
#include "output/json_encoder.h"
#include "output/record_writer.h"
#include "tagging/pass.h"

namespace bnner {
namespace {

using namespace py::literals;
template <class Part>
using Maybe = std::optional<Part>;

// pybind11 would take a std::function for a Python function.
struct NamedAttribute {
    Attribute attribute;
};

void bind_text(py::module_& module) {
    py::class_<Scanner>(module, "Scanner")
        .def(py::init<std::string, py::object, size_t>(), "traits"_a, "match"_a, "longest_word"_a);
    py::class_<Mark>(module, "Mark")
        .def(py::init([](uint8_t role, uint32_t normal_form) { return Mark{MarkRole(role), normal_form}; }), "role"_a,
             "normal_form"_a);
    py::class_<SentenceEnds>(module, "SentenceEnds")
        .def(py::init<std::map<uint32_t, Mark>, size_t, size_t, py::object, py::object>(), "marks"_a, "longest_aside"_a,
             "most_trailing"_a, "dot_parts_sentences"_a, "follows_quotation"_a);
    py::class_<Segmenter>(module, "Segmenter")
        .def(py::init<Scanner, SentenceEnds, uint32_t>(), "scanner"_a, "sentence_ends"_a, "longest_sentence"_a)
        .def("numbered", &Segmenter::numbered);
    py::class_<KeyMaker>(module, "KeyMaker")
        .def(py::init<std::map<uint32_t, std::string>, std::vector<std::pair<uint32_t, uint32_t>>, py::object>(),
             "letters"_a, "special_pairs"_a, "keys"_a)
        .def("keys_of", &KeyMaker::keys_of);
    py::class_<Endings>(module, "Endings").def(py::init<py::list, size_t>(), "endings"_a, "shortest_stem"_a);
}

void bind_model(py::module_& module) {
    module.def("allow_wide_registers", [](bool is_allowed) { may_use_wide_registers = is_allowed; });
    py::class_<Analyser, std::shared_ptr<Analyser>>(module, "Analyser")
        .def(py::init<py::list, Array<int32_t>, Array<int32_t>, Array<uint8_t>, Array<float>, Endings, Endings>(),
             "words"_a, "frequency"_a, "roots"_a, "codes"_a, "centres"_a, "noun_endings"_a, "guessed_endings"_a)
        .def("count_of", [](const Analyser& self, py::handle key) { return self.count_of(utf8_of(key)); });
    py::class_<NamedAttribute>(module, "Attribute")
        .def_static("column", [](const Array<int32_t>& column,
                                 const py::list& values) { return NamedAttribute{column_attribute(column, values)}; })
        .def_static("listed", [](const py::dict& listed) { return NamedAttribute{listed_attribute(listed)}; })
        .def_static("asked",
                    [](const py::object& value_of_key) { return NamedAttribute{asked_attribute(value_of_key)}; })
        .def_static("computed", [](const std::string& name, size_t size) {
            const Attribute attribute = computed_attribute(name, size);
            return attribute ? Maybe<NamedAttribute>({attribute}) : std::nullopt;
        });
    py::class_<TemplateWeights>(module, "TemplateWeights")
        .def(py::init<std::vector<std::pair<std::string, int>>, bool, Array<int32_t>, Array<int32_t>, Array<float>>(),
             "parts"_a, "is_of_vector"_a, "values"_a, "labels"_a, "weights"_a);
    py::class_<StageWeights>(module, "StageWeights")
        .def(py::init<Array<float>, std::map<std::string, py::list>, std::vector<TemplateWeights>>(), "transitions"_a,
             "values"_a, "templates"_a);
    py::class_<PathWeights>(module, "PathWeights")
        .def(py::init<std::vector<double>, std::vector<double>, std::vector<double>>(), "first"_a, "moves"_a, "last"_a);
    py::class_<ClassifierSearch>(module, "ClassifierSearch")
        .def(py::init<PathWeights, bool, bool>(), "paths"_a, "is_greedy"_a, "is_backward"_a);
    py::class_<Member>(module, "Member")
        .def(py::init<StageWeights, Maybe<ClassifierSearch>>(), "weights"_a, "search"_a);
    py::class_<Ballot>(module, "Ballot")
        .def(py::init<std::vector<std::vector<float>>, PathWeights>(), "votes"_a, "paths"_a);
    py::class_<StagePlan>(module, "StagePlan")
        .def(py::init<std::vector<Member>, Maybe<Ballot>>(), "members"_a, "ballot"_a);
    py::class_<Label>(module, "Label").def(py::init<int32_t, char, int32_t>(), "pos"_a, "prefix"_a, "type"_a);
    py::class_<TagNames>(module, "TagNames")
        .def(py::init<std::vector<std::string>, std::vector<std::string>, std::string>(), "pos"_a, "wiki"_a, "edge"_a);
    py::class_<Model>(module, "Model")
        .def(py::init([](KeyMaker key_maker, std::shared_ptr<Analyser> analyser,
                         const std::map<std::string, NamedAttribute>& attributes, std::vector<StagePlan> stages,
                         std::vector<std::vector<Label>> labels, TagNames tags, size_t entity_types) {
                 Model model{std::move(key_maker), analyser,        {},          std::move(stages),
                             std::move(labels),    std::move(tags), entity_types};
                 for (const auto& [name, named] : attributes) model.attributes[name] = named.attribute;
                 return model;
             }),
             "key_maker"_a, "analyser"_a, "attributes"_a, "stages"_a, "labels"_a, "tags"_a, "entity_types"_a);
}

void bind_tagging(py::module_& module) {
    py::class_<Evidence>(module, "Evidence").def(py::init<double, double>(), "slope"_a, "intercept"_a);
    py::class_<TitleMatcher>(module, "TitleMatcher")
        .def(py::init<py::dict, int32_t, py::list, Endings>(), "names"_a, "organisation"_a, "dictionary"_a,
             "case_endings"_a);
    py::class_<Carrier>(module, "Carrier")
        .def(py::init<int32_t, double, double, Evidence>(), "person"_a, "confident"_a, "possible"_a, "evidence"_a);
    py::class_<NameCleanUp>(module, "NameCleanUp")
        .def(py::init<std::vector<bool>, py::list, py::object, size_t>(), "is_name"_a, "native_letters"_a, "role_of"_a,
             "quotation_words"_a);
    py::class_<NamesOnly>(module, "NamesOnly").def(py::init<py::list, py::list>(), "never_names"_a, "listed"_a);
    py::class_<ListedNames>(module, "ListedNames")
        .def(py::init<py::dict, Endings, py::object, Evidence, Evidence, double>(), "names"_a, "noun_endings"_a,
             "fits"_a, "of_word"_a, "of_phrase"_a, "likely"_a);
    py::class_<Spotter>(module, "Spotter")
        .def(py::init<py::list, Endings, py::list, py::object>(), "words"_a, "endings"_a, "numerals"_a, "use_of"_a);
    py::class_<QuantityReader>(module, "QuantityReader").def(py::init<py::object, size_t>(), "find"_a, "capacity"_a);
    py::class_<Rules>(module, "Rules")
        .def(py::init<Maybe<TitleMatcher>, Maybe<Carrier>, Maybe<NameCleanUp>, Maybe<NamesOnly>, Maybe<ListedNames>,
                      Maybe<Spotter>, Maybe<QuantityReader>, Evidence>(),
             "titles"_a, "carrier"_a, "clean_up"_a, "names_only"_a, "users_names"_a, "spotter"_a, "quantities"_a,
             "calibration"_a);
    py::class_<Namer>(module, "Namer")
        .def(py::init<py::object, py::object, std::vector<bool>, size_t>(), "word"_a, "last_word"_a, "is_person"_a,
             "capacity"_a);
    py::class_<Pass>(module, "Pass")
        .def(py::init<Segmenter, Model, Rules, Namer, size_t, size_t>(), "segmenter"_a, "model"_a, "rules"_a, "namer"_a,
             "cached_words"_a, "window_tokens"_a)
        .def("tag", &Pass::tag)
        .def("label_tokens", &Pass::label_tokens);
}

py::tuple counts_of(const Batch& batch) {
    size_t documents = 0, entities = 0;
    for (const Document& document : batch.documents) documents += document.sentences.size() > 0;
    for (const Sentence& sentence : batch.sentences) entities += sentence.entities.size();
    return py::make_tuple(documents, batch.sentences.size(), batch.tokens.size(), entities);
}

py::list mentions_of(Batch& batch) {
    py::list mentions;
    for (size_t number = 0; number < batch.sentences.size(); number++) {
        const Sentence& sentence = batch.sentences[number];
        const Span<Token> tokens = batch.tokens_of(sentence);
        for (const Entity& entity : sentence.entities) {
            const Span<Token> own = tokens.part(entity.tokens);
            py::list words, offsets;
            for (const Token& token : own) {
                words.append(to_python(batch.text_of(token)));
                offsets.append(token.codes.start - tokens[0].codes.start);
            }
            mentions.append(py::make_tuple(sentence.document, number, entity.type, to_python(batch.text_of(own)),
                                           to_python(entity.name), words, offsets));
        }
    }
    return mentions;
}

// For each document, its mentions as `Named` of linking/full_names.py has them.
py::list names_of(Batch& batch, const py::list& types) {
    py::list documents;
    for (const Document& document : batch.documents) {
        py::list names;
        for (const Sentence& sentence : batch.sentences_in(document.sentences)) {
            const Entity* previous = nullptr;
            for (const Entity& entity : sentence.entities) {
                const bool is_near = previous && previous->tokens.end + 1 == entity.tokens.start;
                const Text between = is_near ? batch.text_of(batch.tokens_of(sentence)[previous->tokens.end]) : "";
                names.append(py::make_tuple(to_python(entity.name), types[entity.type], to_python(between)));
                previous = &entity;
            }
        }
        documents.append(names);
    }
    return documents;
}

void bind_output(py::module_& module) {
    py::class_<Batch>(module, "Batch").def("counts", counts_of).def("mentions", mentions_of).def("names", names_of);
    py::class_<Cursor>(module, "Cursor").def(py::init<>()).def_readonly("sentence", &Cursor::sentence);
    py::class_<RecordWriter>(module, "RecordWriter")
        .def(py::init<py::handle, py::list, py::list, py::list>(), "schema"_a, "pos_tags"_a, "types"_a, "entity_tags"_a)
        .def("jsonl", &RecordWriter::write<JsonEncoder>)
        .def("avro", &RecordWriter::write<AvroEncoder>)
        .def("dicts", &RecordWriter::write<DictEncoder>);
}

}  // namespace
}  // namespace bnner

PYBIND11_MODULE(core, module) {
    bnner::bind_text(module);
    bnner::bind_model(module);
    bnner::bind_tagging(module);
    bnner::bind_output(module);
}
