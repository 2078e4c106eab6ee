"""The share of people's `TIM` labels in Rifat's training file that a quantity meets, and the commonest that none does.

With a seed, it prints a sample of news with its quantities marked, for judging.
"""

import random
import re
import sys
from collections import Counter

from common import DATA, corpus

import bnner
from bnner.training.self_training import raw_documents

NEWS = ("news/bangla-tribune.jsonl.gz", "news/prothomalo.csv", "news/samakal.csv", "news-more/ittefaq.jsonl.gz")
SAMPLE = 300
LONGEST_SENTENCE = 260


def recall_of_times() -> None:
    tagger, outcomes, missed = bnner.load(quantities=True), Counter(), Counter()
    for sentence in corpus("ner/rifat/train.txt", None).sentences:
        (tagged,) = tagger.tag_tokens([sentence.tokens])
        for first, last in ((span.start, span.end - 1) for span in sentence.entities or () if span.type == "TIM"):
            start, end = tagged.offsets[first], tagged.offsets[last] + len(tagged.tokens[last])
            met = [each for each in tagged.quantities if each.start < end and start < each.end]
            is_exact = [(each.start, each.end) for each in met] == [(start, end)]
            outcome = "same span" if is_exact else "overlapped" if met else "missed"
            outcomes.update(["all", outcome])
            if re.search(r"\d", tagged.text[start:end]):
                outcomes.update(["with digits", f"with digits, {outcome}"])
            if not met:
                missed[tagged.text[start:end]] += 1
    print(dict(sorted(outcomes.items())), missed.most_common(30), sep="\n")


def print_sample(seed: int) -> None:
    """One sentence from each article. Those with digits and no quantity are there too, to show what is missed."""
    tagger, generator, count = bnner.load(quantities=True), random.Random(seed), 0
    documents = [each for name in NEWS for each in generator.sample(list(raw_documents([DATA / name], "bn")), 150)]
    for document in generator.sample(documents, len(documents)):
        sentences = [each for each in tagger.tag(document.text) if each.quantities or re.search(r"\d", each.text)]
        if count < SAMPLE and (short := [each for each in sentences if len(each.text) <= LONGEST_SENTENCE]):
            sentence = generator.choice(short)
            text, count = sentence.text, count + len(sentence.quantities)
            for each in reversed(sentence.quantities):
                notes = " ".join(filter(None, (each.type, each.value, each.unit)))
                text = f"{text[: each.start]}[{each.text}|{notes}]{text[each.end :]}"
            print(count, text)


if __name__ == "__main__":
    print_sample(int(sys.argv[1])) if sys.argv[1:] else recall_of_times()
