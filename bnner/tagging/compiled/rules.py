"""The title list and the rules for entities, as the compiled pass takes them. The plain modules hold their settings."""

from functools import partial

from bnner.languages import script_characters
from bnner.model.engines.crf import CrfStage
from bnner.model.model import Model
from bnner.native import core
from bnner.quantities.words import Words, words
from bnner.resources.titles import Names
from bnner.tag_options import TagOptions
from bnner.tagging.compiled.model import NONE
from bnner.tagging.evidence import CALIBRATION, LISTED_PHRASE, LISTED_WORD, NAMED_IN_DOCUMENT
from bnner.tagging.plain import carry, clean_up, listed, title_matcher
from bnner.text.morphology import MIN_ROOT_LENGTH, morphology

CACHED_STRETCHES = 100_000


def compiled_rules(model: Model, titles: Names, options: TagOptions) -> tuple[core.Rules, list[str]]:
    """Also the WIKI tags, in the order in which the title matcher numbers them."""
    all_titles, users_names = model.resources.titles | titles, model.with_known_types(titles)
    title_types = sorted(set(all_titles.values()))
    has_chances = isinstance([*model.stages.values()][-1], CrfStage) and model.entity_types
    compiled = core.Rules(
        titles=_title_matcher(model, all_titles, title_types) if model.uses("wiki") else None,
        carrier=_carrier(model.entity_types) if model.rules.carry and has_chances else None,
        clean_up=_clean_up(model) if model.entity_types else None,
        names_only=_names_only(model, all_titles) if model.rules.never_names else None,
        users_names=_listed_names(model, users_names) if users_names and has_chances else None,
        spotter=_spotter(words(model.language)) if options.quantities else None,
        quantities=_quantity_reader(model.language) if options.quantities else None,
        calibration=core.Evidence(*CALIBRATION),
    )
    return compiled, title_matcher.wiki_tags(title_types)


def _numbered(names: Names, types: list[str]) -> dict[str, int]:
    numbers = {kind: number for number, kind in enumerate(types)}
    return {name: numbers[kind] for name, kind in names.items()}


def _title_matcher(model: Model, titles: Names, types: list[str]) -> core.TitleMatcher:
    return core.TitleMatcher(
        names=_numbered(title_matcher.matchable(titles), types),
        organisation=types.index(title_matcher.ORGANISATION) if title_matcher.ORGANISATION in types else NONE,
        dictionary=model.resources.dictionary,
        case_endings=core.Endings(morphology(model.language).case_endings.listed, MIN_ROOT_LENGTH),
    )


def _carrier(types: list[str]) -> core.Carrier:
    person = carry.person_type(types)
    return core.Carrier(
        person=types.index(person) if person else NONE,
        confident=carry.CONFIDENT,
        possible=carry.POSSIBLE,
        evidence=core.Evidence(*NAMED_IN_DOCUMENT),
    )


def _clean_up(model: Model) -> core.NameCleanUp:
    script = script_characters(model.language)
    return core.NameCleanUp(
        is_name=list(map(clean_up.is_name, model.entity_types)),
        native_letters=[letter for letter in script if letter.isalpha() and not letter.isascii()],
        role_of=partial(clean_up.role_of, language=model.language),
        quotation_words=clean_up.QUOTATION_WORDS,
    )


def _names_only(model: Model, titles: Names) -> core.NamesOnly:
    return core.NamesOnly(never_names=model.rules.never_names, listed=clean_up.one_word_names(titles))


def _listed_names(model: Model, names: Names) -> core.ListedNames:
    inflections = morphology(model.language)
    return core.ListedNames(
        names=_numbered(names, model.entity_types),
        noun_endings=core.Endings(inflections.noun_endings.listed, MIN_ROOT_LENGTH),
        fits=inflections.fits,
        of_word=core.Evidence(*LISTED_WORD),
        of_phrase=core.Evidence(*LISTED_PHRASE),
        likely=listed.LIKELY,
    )


def _spotter(known: Words) -> core.Spotter:
    endings = core.Endings(list(filter(None, known.endings)), 1)
    return core.Spotter(words=list(known.meanings), endings=endings, numerals=known.joining(), use_of=known.use)


def _quantity_reader(language: str) -> core.QuantityReader:
    from bnner.quantities.finder import quantity_finder

    return core.QuantityReader(find=quantity_finder(language).find, capacity=CACHED_STRETCHES)
