# mypy: ignore-errors
"""Solves proportions: as `sing` is to `sang`, so `ring` is to what?"""

import cython
from cython.cimports.libcpp.unordered_set import unordered_set
from cython.cimports.libcpp.vector import vector

FEATURES = (
    "is unchanged",
    "inner edits",
    "inner edits left out",
    "distance of inner edits",
    "least context of an inner edit",
    "letters substituted",
    "copies its neighbours",
    "copies a vowel",
    "letters removed",
    "letters added",
    "changes the end",
    "letters alike before the last edit",
    "a letter alike before the last edit",
    "shape alike before the last edit",
    "vowels alike before the last edit",
    "a vowel alike before the last edit",
    "changes the start",
    "letters alike after the first edit",
    "shape alike after the first edit",
    "vowels alike after the first edit",
    "letters alike at the end",
    "letters alike at the start",
    "difference in vowels",
    "difference in words",
)
"""What `Proportions.features` holds for each solution."""

# An edit adds the model's own letters, or copies them from the word as the model may have: from their neighbours, as in
# gemination and reduplication, or from the nearest vowel, as in harmony.
LITERAL = cython.declare(cython.int, 0)
COPY_NEIGHBOURS = cython.declare(cython.int, 1)
COPY_VOWEL = cython.declare(cython.int, 2)

LONGEST_CONTEXT = cython.declare(cython.int, 6)
FARTHEST_MOVE = cython.declare(cython.int, 3)  # of an inner edit, from where the model has it


@cython.cfunc
def _add_edits(
    source: str, target: str, start: cython.int, end: cython.int, low: cython.int, high: cython.int, edits: list
) -> cython.int:
    """Keeps the longest common substring, and does the same on either side of it (Ratcliff and Obershelp)."""
    best: cython.int = 0
    best_at: cython.int = 0
    best_from: cython.int = 0
    at: cython.int
    other: cython.int
    length: cython.int
    for at in range(start, end):
        if end - at <= best:
            break
        for other in range(low, high - best):
            length = 0
            while at + length < end and other + length < high and source[at + length] == target[other + length]:
                length += 1
            if length > best:
                best, best_at, best_from = length, at, other
    if best:
        _add_edits(source, target, start, best_at, low, best_from, edits)
        _add_edits(source, target, best_at + best, end, best_from + best, high, edits)
    elif start < end or low < high:
        edits.append((start, source[start:end], target[low:high]))
    return 0


@cython.cfunc
def _copied(new: str, source: str, start: cython.int, size: cython.int, word: str, at: cython.int) -> str:
    """Where an edit adds letters that repeat its neighbours in the source, takes the neighbours in the word instead."""
    if source in new:
        return new.replace(source, word)
    count: cython.int
    for count in range(len(new), 0, -1):
        if count <= min(start, at) and source.endswith(new[:count], 0, start):
            return word[at - count : at] + new[count:]
        if at + size + count <= len(word) and source.startswith(new[len(new) - count :], start + size):
            return new[: len(new) - count] + word[at + size : at + size + count]
    return new


@cython.cfunc
def _change(edits: list) -> str:
    return "\t".join([f"{old}\n{new}" if at else f"\n{old}\n{new}" for at, old, new in edits])


@cython.final
@cython.cclass
class Model:
    """Two forms of a known word. Models with the same `change` differ only in where they make it."""

    source = cython.declare(str, visibility="readonly")
    change = cython.declare(str, visibility="readonly")
    edits: list  # the position in the source, the letters removed there, and the letters added

    def __init__(self, source: str, target: str) -> None:
        self.source = source
        self.edits = []
        _add_edits(source, target, 0, len(source), 0, len(target), self.edits)
        self.change = _change(self.edits)

    def change_by_copying(self) -> str:
        """The change, with a blank for each letter that it copies, and one blank for a copy of the whole word."""
        blanks: str = "_" * len(self.source)
        edits = [(at, old, _copied(new, self.source, at, len(old), blanks, at)) for at, old, new in self.edits]
        return _change(edits).replace(blanks, "_")


@cython.final
@cython.cclass
class Proportions:
    """Gathers the solutions of many proportions. Each has a form, its model's number and a row of features."""

    forms = cython.declare(list, visibility="readonly")
    models = cython.declare(list, visibility="readonly")
    rows: vector[cython.float]
    vowels: unordered_set[cython.uint]

    def __init__(self, vowels: str) -> None:
        for letter in vowels:
            self.vowels.insert(ord(letter))
        self.forms = []
        self.models = []

    def features(self) -> bytes:
        """The rows, as 32-bit floats."""
        return cython.cast(cython.p_char, self.rows.data())[: 4 * self.rows.size()] if self.rows.size() else b""

    def solve(self, word: str, models: list, copying: list, chosen: object) -> int:
        """Changes the word as each chosen model changes its source, and returns how many of them apply."""
        applied: cython.int = 0
        number: cython.int
        for number in chosen:
            applied += self._solve(word, models[number], number, copying[number])
        return applied

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _is_vowel(self, letter: cython.Py_UCS4) -> cython.bint:
        return self.vowels.count(letter)

    @cython.cfunc
    def _alike(
        self, one: str, at: cython.int, other: str, there: cython.int, step: cython.int, in_shape: cython.bint
    ) -> cython.int:
        """How many letters are the same, or in shape both vowels or both consonants. An edge matches an edge."""
        count: cython.int = 0
        while count < LONGEST_CONTEXT:
            if not (0 <= at < len(one) and 0 <= there < len(other)):
                return count + (not 0 <= at < len(one) and not 0 <= there < len(other))
            if one[at] != other[there] and not (in_shape and self._is_vowel(one[at]) == self._is_vowel(other[there])):
                break
            count, at, there = count + 1, at + step, there + step
        return count

    @cython.cfunc
    def _next_vowel(self, word: str, at: cython.int, step: cython.int) -> cython.int:
        while 0 <= at < len(word):
            if self._is_vowel(word[at]):
                return at
            at += step
        return -1

    @cython.cfunc
    def _vowels_alike(self, one: str, at: cython.int, other: str, there: cython.int, step: cython.int) -> cython.int:
        count: cython.int = 0
        while count < 3:
            at, there = self._next_vowel(one, at, step), self._next_vowel(other, there, step)
            if at < 0 or there < 0 or one[at] != other[there]:
                break
            count, at, there = count + 1, at + step, there + step
        return count

    @cython.cfunc
    def _vowel_count(self, word: str) -> cython.int:
        count: cython.int = 0
        for letter in word:
            count += self._is_vowel(letter)
        return count

    @cython.cfunc
    def _substitutions(self, word: str, at: cython.int, old: str) -> cython.int:
        """How many letters of `old` differ at this place, or -1 if one of them differs in shape."""
        if at < 0 or at + len(old) > len(word):
            return -1
        count: cython.int = 0
        index: cython.int
        for index in range(len(old)):
            if word[at + index] != old[index]:
                if self._is_vowel(word[at + index]) != self._is_vowel(old[index]) or word[at + index] == " ":
                    return -1
                count += 1
        return count

    @cython.cfunc
    def _context(self, word: str, at: cython.int, source: str, there: cython.int, length: cython.int) -> cython.int:
        """How well the surroundings of an inner edit fit a place in the word."""
        return (
            min(self._alike(word, at - 1, source, there - 1, -1, False), 3)
            + min(self._alike(word, at - 1, source, there - 1, -1, True), 2)
            + min(self._alike(word, at + length, source, there + length, 1, False), 3)
            + min(self._alike(word, at + length, source, there + length, 1, True), 3)
        )

    @cython.cfunc
    def _solve(self, word: str, model: Model, number: cython.int, copying: cython.bint) -> cython.bint:
        source: str = model.source
        length: cython.int = len(word)
        growth: cython.int = length - len(source)
        placed: list = []
        done: cython.int = 0  # the word's letters before this are taken by earlier edits
        shift: cython.int = 0  # how far the last edit lies from where the model has it
        inner: cython.int = 0
        left_out: cython.int = 0
        moved: cython.int = 0
        substituted: cython.int = 0
        least_context: cython.int = -1
        removed: cython.int = 0
        added: cython.int = 0
        changes_start: cython.bint = False
        changes_end: cython.bint = False
        start: cython.int
        at: cython.int
        place: cython.int
        differing: cython.int
        old: str
        new: str
        for start, old, new in model.edits:
            size: cython.int = len(old)
            if start == 0 or start + size == len(source):
                at = start + growth if start else 0
                differing = self._substitutions(word, at, old)
                if at < done or differing < 0 or differing > 1 or (not start and size == len(source) and growth):
                    return False
                changes_start |= start == 0
                changes_end |= start != 0
            else:
                at = -1
                best: cython.int = -1000
                best_move: cython.int = 0
                for place in range(max(done, 1), length - size):
                    move: cython.int = min(abs(place - start - shift), abs(place - start - growth))
                    differing = self._substitutions(word, place, old) if move <= FARTHEST_MOVE else -1
                    if differing == 0 or (differing == 1 and not move):
                        fit: cython.int = self._context(word, place, source, start, size) - 2 * move - 4 * differing
                        if fit >= best:
                            best, best_move, at = fit, move, place
                if at < 0:
                    left_out += 1
                    continue
                differing = self._substitutions(word, at, old)
                context: cython.int = self._context(word, at, source, start, size)
                least_context = context if least_context < 0 else min(least_context, context)
                inner, moved = inner + 1, moved + best_move
            if differing:
                for place in range(size):
                    if old[place] != word[at + place]:
                        new = new.replace(old[place], word[at + place])
            placed.append((at, start, size, new))
            done, shift = at + size, at - start
            substituted, removed, added = substituted + differing, removed + size, added + len(new)
        if removed >= length and word != source:
            return False

        before: cython.int = length
        before_in_source: cython.int = len(source)
        after: cython.int = 0
        after_in_source: cython.int = 0
        if placed:
            at, start, size, new = placed[0]
            if start == 0 or len(placed) > 1:
                after, after_in_source = at + size, start + size
            at, start, size, new = placed[len(placed) - 1]
            if start:
                before, before_in_source = at, start
        letters_before: cython.int = self._alike(word, before - 1, source, before_in_source - 1, -1, False)
        vowels_before: cython.int = self._vowels_alike(word, before - 1, source, before_in_source - 1, -1)

        usual: cython.int = COPY_NEIGHBOURS if copying else LITERAL
        first: str = self._edited(word, source, placed, usual)
        way: cython.int
        for way in range(usual, COPY_VOWEL + 1):
            form: str = first if way == usual else self._edited(word, source, placed, way)
            if way != usual and form == first:
                continue
            self.forms.append(form)
            self.models.append(number)
            self.rows.push_back(not model.edits)
            self.rows.push_back(inner)
            self.rows.push_back(left_out)
            self.rows.push_back(moved)
            self.rows.push_back(max(least_context, 0))
            self.rows.push_back(substituted)
            self.rows.push_back((way == COPY_NEIGHBOURS) & (way != usual))
            self.rows.push_back(way == COPY_VOWEL)
            self.rows.push_back(min(removed, 10))
            self.rows.push_back(min(added, 10))
            self.rows.push_back(changes_end)
            self.rows.push_back(letters_before)
            self.rows.push_back(letters_before > 0)
            self.rows.push_back(self._alike(word, before - 1, source, before_in_source - 1, -1, True))
            self.rows.push_back(vowels_before)
            self.rows.push_back(vowels_before > 0)
            self.rows.push_back(changes_start)
            self.rows.push_back(self._alike(word, after, source, after_in_source, 1, False))
            self.rows.push_back(self._alike(word, after, source, after_in_source, 1, True))
            self.rows.push_back(self._vowels_alike(word, after, source, after_in_source, 1))
            self.rows.push_back(self._alike(word, length - 1, source, len(source) - 1, -1, False))
            self.rows.push_back(self._alike(word, 0, source, 0, 1, False))
            self.rows.push_back(min(abs(self._vowel_count(word) - self._vowel_count(source)), 3))
            self.rows.push_back(word.count(" ") != source.count(" "))
        return True

    @cython.cfunc
    def _edited(self, word: str, source: str, placed: list, way: cython.int) -> str:
        form: str = ""
        done: cython.int = 0
        at: cython.int
        start: cython.int
        size: cython.int
        new: str
        for at, start, size, new in placed:
            if way == COPY_NEIGHBOURS:
                new = _copied(new, source, start, size, word, at)
            elif way == COPY_VOWEL:
                step: cython.int = -1 if start else 1
                own: cython.int = self._next_vowel(word, at - 1 if start else size, step)
                theirs: cython.int = self._next_vowel(source, start - 1 if start else size, step)
                if own >= 0 and theirs >= 0:
                    new = new.replace(source[theirs], word[own])
            form += word[done:at] + new
            done = at + size
        return form + word[done:]
