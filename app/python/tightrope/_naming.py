"""The names of a problem's variables and labels, which its results share with it."""

from __future__ import annotations

import pickle
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

from ._types import Integers


@dataclass
class Naming:
    """By variable. It only grows. The texts are what files and messages have, and the values what the caller gave, if
    that was anything else."""

    variable_texts: dict[int, str] = field(default_factory=dict)
    variable_values: dict[int, Hashable] = field(default_factory=dict)
    label_texts: dict[int, tuple[str, ...]] = field(default_factory=dict)
    label_values: dict[int, tuple[Hashable, ...]] = field(default_factory=dict)

    def copy(self) -> Naming:
        return Naming(*(dict(own) for own in vars(self).values()))

    def picklable(self) -> Naming:
        """With the texts alone, if a value cannot be pickled."""
        try:
            pickle.dumps((self.variable_values, self.label_values))
        except (pickle.PicklingError, AttributeError, TypeError):
            return Naming(self.variable_texts, label_texts=self.label_texts)
        return self

    def variable_text(self, variable: int) -> str:
        return self.variable_texts.get(variable) or str(variable)

    def variable(self, variable: int) -> Hashable:
        return self.variable_values.get(variable, self.variable_texts.get(variable, variable))

    def label(self, variable: int, label: int) -> Hashable:
        labels = self.label_values.get(variable) or self.label_texts.get(variable)
        return labels[label] if labels else label

    def texts_of(self, labeling: Integers | None) -> dict[str, str] | None:
        if labeling is None:
            return None
        named: dict[str, str] = {}
        for variable, label in enumerate(labeling.tolist()):
            name, labels = self.variable_text(variable), self.label_texts.get(variable)
            # A number that stands in may be another variable's name.
            named[name if name not in named else f"#{variable}"] = labels[label] if labels else str(label)
        return named

    def values_of(self, labeling: Integers) -> dict[Hashable, Hashable]:
        taken = set(self.variable_values.values())
        return {self.variable(variable) if variable in self.variable_texts or variable not in taken else f"#{variable}":
                self.label(variable, label) for variable, label in enumerate(labeling.tolist())}


def label_texts(labels: Iterable[object]) -> list[str]:
    """Values such as 1 and "1" print alike, and some strings are no names. Their quoted forms will do."""
    given = list(labels)
    texts = [str(label) for label in given]
    if len(set(texts)) < len(texts):
        texts = [repr(label) if texts.count(text) > 1 else text for label, text in zip(given, texts)]
    return [text if text and min(text) >= " " else repr(text) for text in texts]
