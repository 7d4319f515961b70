"""Turns the caller's variables and labels into positions, and warns where a number could be a name as well."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Hashable, Iterable, Mapping
from types import FrameType

import numpy as np

from . import _core
from ._arrays import as_integer, as_integers, is_from_solver, one_or_many
from ._naming import Naming, label_texts
from ._types import By, Integers


class Names:
    """An index of a problem's names. Where there is no name, the number stands in."""

    def __init__(self, core: _core.Problem, naming: Naming | None = None) -> None:
        self._core = core
        self.naming = Naming() if naming is None else naming
        self._variables: dict[str, int] = {}
        self._variable_values = {value: variable for variable, value in self.naming.variable_values.items()}
        self._labels = self.naming.label_texts
        # Variables with the same labels share one tuple.
        self._label_lists: dict[tuple[str, ...], tuple[str, ...]] = {}
        # The numbers that are the name of something at another position: of a variable, and of each variable's labels.
        self._misleading_variables: set[int] = set()
        self._misleading_labels: dict[int, set[int]] = {}
        self._misleading_lists: dict[tuple[int, int], set[int]] = {}
        for variable, name in enumerate(core.variable_names()):
            self._note_variable(variable, name)
        for variable, names in enumerate(core.label_names()):
            self._note_labels(variable, names)

    def add_variable(self, name: Hashable, count: int, labels: list[Hashable]) -> int:
        if not _is_hashable(name):
            name = str(name)
        text, texts = "" if name is None else str(name), label_texts(labels)
        if text in self._variables and self.naming.variable(self._variables[text]) != name:
            text = repr(name) if repr(name) != text else f"{type(name).__name__}({text})"
        variable = self._core.add_variable(text, count, texts)
        self._note_variable(variable, text)
        if text and not (isinstance(name, str) and name == text):
            self.naming.variable_values[variable] = name
            self._variable_values.setdefault(name, variable)
        if not all(isinstance(label, str) and label == own for label, own in zip(labels, texts)):
            self.naming.label_values[variable] = tuple(labels)
        self._note_labels(variable, texts)
        return variable

    def _note_variable(self, variable: int, name: str) -> None:
        if name:
            self.naming.variable_texts[variable] = name
        if name and self._variables.setdefault(name, variable) == variable:
            self._misleading_variables |= _misleading([name], variable)

    def _note_labels(self, variable: int, names: list[str]) -> None:
        if labels := tuple(names):
            self._labels[variable] = self._label_lists.setdefault(labels, labels)
        values = self.naming.label_values.get(variable, ())
        if (key := (id(self._labels.get(variable)), id(values))) not in self._misleading_lists:
            self._misleading_lists[key] = _misleading(names, 0) | {
                int(value) for position, value in enumerate(values)
                if isinstance(value, (int, float)) and value != position and abs(value) < 2**31 and value % 1 == 0}
        if self._misleading_lists[key]:
            self._misleading_labels[variable] = self._misleading_lists[key]

    def labels_of(self, variable: int) -> tuple[str, ...]:
        return self._labels.get(variable) or tuple(map(str, range(self._core.label_count(variable))))

    def variables(self, given: object, by: By) -> list[int]:
        _check(by)
        is_one = by == "name" and _is_hashable(given) and given in self._variable_values
        return [self._variable(item, by) for item in ([given] if is_one else one_or_many(given))]

    def scopes(self, given: object, by: By) -> Integers:
        """Like `variables`, for a large array, whose shape it keeps."""
        _check(by)
        if by == "name":
            if self._variable_values and isinstance(given, (list, tuple)):
                return as_integers([self.variables(one_or_many(row), by) for row in given], "the scopes")
            items = np.asarray(given, dtype=object)
            return np.array(self.variables(items, by), np.intc).reshape(items.shape)
        rows = as_integers(given, "the scopes")
        if by is None and self._misleading_variables and not self._misleading_variables.isdisjoint(rows.flat):
            self._warn_of_variables()
        return rows

    def compared_variables(self, given: object, by: By) -> list[int]:
        """The variables of a factor that asks which of their labels are the same."""
        scope = self.variables(given, by)
        if by is None and self._labels and not self._are_labelled_alike(scope):
            _warn("labels are compared by position, but these variables name them differently")
        if by == "name":
            self._check_equal_labels_print_alike(scope)
        return scope

    def labels(self, variable: int, given: object, by: By) -> list[int]:
        is_one = self._position_of_value(variable, given, by) is not None
        if is_one and by != "name" and isinstance(given, (tuple, frozenset)) and given and all(map(_is_whole, given)):
            is_one = False
            if by is None:
                _warn(f"{given} is taken for several positions, but it is also a label")
        return [self._label(variable, item, by) for item in ([given] if is_one else one_or_many(given))]

    def labeling(self, given: object, by: By) -> list[int]:
        _check(by)
        if isinstance(given, Mapping):
            known = self.partial_labeling(given, by)
            if -1 in known:
                raise ValueError(f"the labeling has no label for variable {self.naming.variable(known.index(-1))!r}")
            return known
        if by == "name":
            return [self._label(variable, item, by) for variable, item in enumerate(self._items(given))]
        labels: list[int] = as_integers(given, "the labels").ravel().tolist()
        if by is None and not is_from_solver(given):
            for variable, numbers in self._misleading_labels.items():
                if variable < len(labels) and labels[variable] in numbers:
                    _warn_of_label(labels[variable])
                    break
        return labels

    def partial_labeling(self, given: object, by: By) -> list[int]:
        """With -1 for a variable that a mapping leaves out, and for None, -1, NaN or a masked entry."""
        count = self._core.variable_count()
        if isinstance(given, Mapping):
            labels = [-1] * count
            for variable, label in zip(self.variables(given.keys(), by), given.values()):
                # Refuses a variable that is not there.
                self._core.label_count(variable)
                labels[variable] = self._label_if_known(variable, label, by)
            return labels
        if by != "name" and type(given) is np.ndarray and given.dtype.kind in "iu" and given.size == count:
            return self.labeling(given, by)
        items = self._items(given)
        if len(items) != count:
            raise ValueError(f"the truth has {len(items)} labels, but the problem has {count} variables")
        return [self._label_if_known(variable, item, by) for variable, item in enumerate(items)]

    def _items(self, labeling: object) -> list[object]:
        """The labels of an array or of nested lists. A label may itself be a tuple."""
        if isinstance(labeling, np.ndarray):
            return list(labeling.ravel().tolist())
        items = one_or_many(labeling)
        if self.naming.label_values and len(items) == self._core.variable_count():
            return items
        return one_or_many(np.asarray(labeling, dtype=object))

    def _position_of_value(self, variable: int, item: object, by: By) -> int | None:
        """Among the labels as the caller gave them. Equal values such as 1 and True are told apart by their types."""
        values = self.naming.label_values.get(variable, ())
        if not values or not _is_hashable(item) or (by != "name" and _is_whole(item)):
            return None
        equal = [position for position, value in enumerate(values) if _is_hashable(value) and value in {item}]
        return next(iter([position for position in equal if type(values[position]) is type(item)] + equal), None)

    def _label_if_known(self, variable: int, item: object, by: By) -> int:
        # Among whole labels, a float is from an array with NaN in it, and counts as the whole number would.
        is_plain = isinstance(item, float) and all(map(_is_whole, self.naming.label_values.get(variable, ())))
        if not is_plain and (position := self._position_of_value(variable, item, by)) is not None:
            return position
        if item is None or item != item or (item == -1 and "-1" not in self._labels.get(variable, ())):
            return -1
        # An array with NaN in it has floats for its labels, and a mask has booleans.
        if isinstance(item, (bool, float)) and float(item).is_integer():
            item = int(item)
        return self._label(variable, item, by)

    def _variable(self, item: object, by: By) -> int:
        if self._variable_values and (by == "name" or not _is_whole(item)) and _is_hashable(item) \
                and item in self._variable_values:
            return self._variable_values[item]
        if by != "name" and not isinstance(item, str):
            number = as_integer(item, "a variable")
            if by is None and number in self._misleading_variables:
                self._warn_of_variables()
            return number
        name = _as_name(item, "a variable")
        if name in self._variables:
            return self._variables[name]
        number = self._core.find_variable(name)
        if by == "name" and self.naming.variable_text(number) != name:
            raise ValueError(f"there is no variable named {name!r}")
        return number

    def _label(self, variable: int, item: object, by: By) -> int:
        if (position := self._position_of_value(variable, item, by)) is not None:
            return position
        if variable in self.naming.label_values and not (isinstance(item, str) or _is_whole(item)):
            raise ValueError(f"there is no label {item!r} among {list(self.naming.label_values[variable][:20])}")
        if by != "name" and not isinstance(item, str):
            number = as_integer(item, "a label")
            if by is None and number < 0 and str(number) in self._labels.get(variable, ()):
                return self._labels[variable].index(str(number))
            if by is None and number in self._misleading_labels.get(variable, ()):
                _warn_of_label(number)
            return number
        name, names = _as_name(item, "a label"), self.labels_of(variable)
        if name not in names:
            raise ValueError(f"there is no label {name!r} among {list(names[:20])}")
        return names.index(name)

    def _check_equal_labels_print_alike(self, scope: list[int]) -> None:
        """The core compares the texts, and would take 1 and 1.0 for different labels."""
        texts: dict[Hashable, tuple[Hashable, str]] = {}
        for variable in scope if self.naming.label_values else ():
            for position, text in enumerate(self.labels_of(variable)):
                value = self.naming.label(variable, position)
                if _is_hashable(value) and (first := texts.setdefault(value, (value, text)))[1] != text:
                    raise ValueError(f"the labels {first[0]!r} and {value!r} are equal, but are named {first[1]} and "
                                     f"{text}; give them one type")

    def _are_labelled_alike(self, scope: list[int]) -> bool:
        """Labels without names disagree only with names that are other labels' numbers."""
        named = {self._labels[variable] for variable in scope if variable in self._labels}
        by_length = sorted(named, key=len)
        if any(shorter != longer[:len(shorter)] for shorter, longer in zip(by_length, by_length[1:])):
            return False
        count = max((self._core.label_count(variable) for variable in scope if variable not in self._labels), default=0)
        numbers = (number for variable in scope for number in self._misleading_labels.get(variable, ()))
        return not any(0 <= number < count for number in numbers)

    def _warn_of_variables(self) -> None:
        # The example is always the same, so that Python shows the warning once for a loop over all variables.
        name = str(next(iter(self._misleading_variables)))
        _warn(f"a variable is taken by position, but its number is another's name ({name!r} is at position "
              f"{self._variables[name]})")


def _check(by: object) -> None:
    if by not in (None, "name", "position"):
        raise ValueError(f'by must be "name" or "position", not {by!r}')


def _is_whole(item: object) -> bool:
    return isinstance(item, (int, np.integer)) and not isinstance(item, bool)


def _is_hashable(item: object) -> bool:
    try:
        hash(item)
    except TypeError:
        return False
    return True


def _as_name(item: object, what: str) -> str:
    if not (isinstance(item, str) or _is_whole(item)):
        raise ValueError(f"{what} must be a string or a whole number, not {item!r}")
    return str(item)


def _misleading(names: Iterable[str], start: int) -> set[int]:
    """The numbers that these names spell, other than their own positions. Longer ones are beyond any position."""
    return {int(name) for position, name in enumerate(names, start)
            if len(name) <= 11 and name[name.startswith("-"):].isdecimal() and str(int(name)) == name != str(position)}


def _warn_of_label(number: int) -> None:
    _warn(f"label {number} is taken by position, but another label is named so")


def _warn(text: str) -> None:
    """Blames the first caller outside this package, however deep the call is."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(f'{text}. Pass by="name" or by="position" to say which is meant', stacklevel=level)
