"""How to train."""

from dataclasses import dataclass

from bnner.errors import UsageError

ARCHITECTURES = ("pipelined", "joint")
ENGINES = ("crf", "hmm", "maxent", "svm", "svm-backward")
VOTES = ("majority", "overall-f", "tag-f")
DEFAULT_FEATURES = "default"


@dataclass(frozen=True, slots=True, kw_only=True)
class TrainingOptions:
    language: str = "bn"
    architecture: str = "pipelined"
    engines: tuple[str, ...] = ("crf",)
    """Several are combined by `vote`."""
    vote: str = "tag-f"
    features: str = DEFAULT_FEATURES
    c1: float = 0.02
    c2: float = 0.4
    iterations: int = 10
    """Passes over the data."""
    from_scratch: bool = False
    """Do not start from a base model's weights."""
    fully_labelled: bool = False
    """A name that the files leave out is no entity, however sure the base is of it."""
    names_only: bool = False
    """Never take a pronoun or a listed common noun for an entity, whatever the corpora say."""
    carry: bool = False
    proper_noun_tag: str | None = None

    def __post_init__(self) -> None:
        for kind, values, known in (
            ("architecture", [self.architecture], ARCHITECTURES),
            ("engine", self.engines or [""], ENGINES),
            ("vote", [self.vote], VOTES),
        ):
            if unknown := [value for value in values if value not in known]:
                raise UsageError(f"unknown {kind} {unknown[0]!r}; choose from {', '.join(known)}")
        if self.carry and self.engines != ("crf",):
            raise UsageError("--carry needs the probabilities of the crf engine")
        if not (self.c1 >= 0 and self.c2 >= 0):
            raise UsageError("--c1 and --c2 cannot be negative")

    @property
    def adapts(self) -> bool:
        """Whether training starts from a base model's weights, if there is one."""
        return not self.from_scratch and self.architecture == "pipelined" and self.engines == ("crf",)
