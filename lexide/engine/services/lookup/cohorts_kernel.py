# mypy: ignore-errors
"""Analyses in the stream format of Constraint Grammar, in UTF-8."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby

import cython
from cython.cimports.lexide.engine.runtime.answer_batch_kernel import AnswerBatch, StoredAnswer, form_of, input_of
from cython.cimports.lexide.engine.runtime.structs import FOREIGN
from cython.cimports.lexide.engine.runtime.tokenizer_kernel import take_symbol
from cython.cimports.lexide.engine.runtime.utf8 import (
    append_slice,
    append_str,
    character_before,
    code_at,
    decoded,
    width_at,
)
from cython.cimports.libc.string import memcmp

from lexide.engine.services.paradigms.tags import TagRole, classify_tag, is_tag


class CohortWriter:
    """One cohort for each word. A compound's last part is the reading; the others are its subreadings."""

    def __init__(self, tokenizer: SymbolTokenizer, weight_text: Callable[[float], str] | None) -> None:
        """`tokenizer` cuts an analysis into symbols. With `weight_text`, each reading gets a tag for its weight."""
        self.tokenizer, self.weight_text = tokenizer, weight_text
        self.tag_verdicts.assign(len(tokenizer.symbols), -1)

    def cohorts(self, batch: AnswerBatch) -> bytes:
        number: cython.size_t
        at: cython.size_t
        self.out.clear()
        for number in range(batch.stored.size()):
            answer: cython.pointer[StoredAnswer] = cython.address(batch.stored[number])
            self.begin_cohort(input_of(batch, answer))
            for at in range(answer.first_result, answer.results_end):
                self.find_runs(form_of(batch, cython.address(batch.results[at])))
                _find_pieces(cython.address(self.runs), cython.address(self.pieces))
                self.split_compound()
                self.write_reading(batch.results[at].weight)
            self.end_cohort(input_of(batch, answer))
        return self.out

    def cohort(self, word: str, readings: Iterable[tuple[str, Sequence[str]]]) -> bytes:
        """For analyses that are already a lemma and its tags."""
        encoded: string
        tag: string
        append_str(cython.address(encoded), word)
        self.out.clear()
        self.begin_cohort(_whole(cython.address(encoded)))
        for lemma, names in readings:
            self.begin_reading()
            append_str(cython.address(self.lemmas), lemma)
            for name in names:
                tag.clear()
                append_str(cython.address(tag), name)
                self.add_tag(_whole(cython.address(tag)))
            self.write_reading(0)
        self.end_cohort(_whole(cython.address(encoded)))
        return self.out

    def begin_cohort(self, word: TextSlice) -> cython.int:
        self.out.append(b'"<')
        append_slice(cython.address(self.out), word)
        self.out.append(b'>"\n')
        self.readings = set()
        return 0

    def end_cohort(self, word: TextSlice) -> cython.int:
        if not self.readings:
            self.out.push_back(ord("\t"))
            _append_quoted(cython.address(self.out), word)
            self.out.append(b" ?\n")
        return 0

    def write_reading(self, weight: cython.float) -> cython.int:
        """Writes `parts`, unless the cohort already has the same reading."""
        begin: cython.size_t = self.out.size()
        count: cython.size_t = self.parts.size()
        depth: cython.size_t
        self.begin_part()  # marks where the last one ends
        for depth in range(1, count + 1):
            part: cython.pointer[CompoundPart] = self.parts.data() + count - depth
            lemma: TextSlice = TextSlice(
                begin=self.lemmas.data() + part[0].lemma_begin, end=self.lemmas.data() + part[1].lemma_begin
            )
            self.out.append(depth, cython.cast(cython.char, ord("\t")))
            _append_quoted(cython.address(self.out), lemma)
            self.out.append(self.tags.data() + part[0].tags_begin, part[1].tags_begin - part[0].tags_begin)
            if depth == 1 and self.weight_text is not None:
                append_str(cython.address(self.out), f" <W:{self.weight_text(weight)}>")
            self.out.push_back(ord("\n"))
        reading: bytes = self.out.data()[begin : self.out.size()]
        if reading in self.readings:
            self.out.resize(begin)
        else:
            self.readings.add(reading)
        return 0

    def begin_reading(self) -> cython.int:
        self.parts.clear()
        self.lemmas.clear()
        self.tags.clear()
        return self.begin_part()

    def begin_part(self) -> cython.int:
        self.parts.push_back(CompoundPart(lemma_begin=self.lemmas.size(), tags_begin=self.tags.size()))
        return 0

    def add_tag(self, name: TextSlice) -> cython.int:
        """Adds a tag to the last part, with `_` between its words."""
        separator: cython.char = ord(" ")
        while name.begin < name.end:
            word: TextSlice = TextSlice(begin=name.begin, end=name.begin)
            while word.end < name.end and not _is_space(word.end):
                word.end += width_at(word.end)
            if word.begin < word.end:
                self.tags.push_back(separator)
                append_slice(cython.address(self.tags), word)
                separator = ord("_")
            name.begin = word.end + width_at(word.end) if word.end < name.end else name.end
        return 0

    def split_compound(self) -> cython.int:
        """Makes `parts` of `pieces`. A part ends where letters follow its tags, and at `#`.

        Tags before a lemma belong to it.
        """
        is_after_tags: cython.bint = False
        piece: Piece
        self.begin_reading()
        for piece in self.pieces:
            text: TextSlice = piece.text
            if piece.is_tag:
                self.add_tag(_bare_tag(text))
                is_after_tags = self.lemmas.size() > self.parts.back().lemma_begin
                continue
            if is_after_tags:
                if text.end - text.begin > 1 and memcmp(text.begin, b"# ", 2) == 0:
                    append_slice(cython.address(self.lemmas), text)  # the invariable end of an Apertium multiword
                    continue
                while text.begin < text.end and (_is_compound_mark(text.begin[0]) or text.begin[0] == ord("^")):
                    text.begin += 1
                if text.begin == text.end:
                    continue
                self.begin_part()
                is_after_tags = False
            at: cython.p_const_char = text.begin
            while at < text.end:
                is_mark: cython.bint = at[0] == ord("#") and text.begin < at < text.end - 1
                if is_mark and _is_word_character(character_before(at)) and _is_word_character(at + 1):
                    self.begin_part()
                else:
                    self.lemmas.push_back(at[0])
                at += 1
        return 0

    def find_runs(self, analysis: TextSlice) -> cython.int:
        """Puts in `runs` each symbol that is a tag, and each run of other symbols."""
        self.runs.clear()
        letters: TextSlice = TextSlice(begin=analysis.begin, end=analysis.begin)
        while analysis.begin < analysis.end:
            label: cython.int = take_symbol(self.tokenizer.nodes.data(), cython.address(analysis))
            if label < FOREIGN and self.tag_verdicts[label] < 0:
                self.tag_verdicts[label] = is_tag(self.tokenizer.symbols[label])
            if label < FOREIGN and self.tag_verdicts[label]:
                _push(cython.address(self.runs), letters.begin, letters.end, False)
                _push(cython.address(self.runs), letters.end, analysis.begin, True)
                letters.begin = analysis.begin
            letters.end = analysis.begin
        return _push(cython.address(self.runs), letters.begin, letters.end, False)


def letters_and_tags(symbols: Iterable[str]) -> list[tuple[str, bool]]:
    """Returns each tag with True, and each run of letters with False. A tag need not be declared as one symbol."""
    runs: vector[Piece]
    pieces: vector[Piece]
    groups: list = []
    for are_tags, group in groupby(symbols, is_tag):
        run: list = list(group)
        groups += [(tag, True) for tag in run] if are_tags else [("".join(run), False)]
    encoded: bytes = "".join([text for text, _ in groups]).encode("utf-8", "surrogatepass")
    begin: cython.p_const_char = encoded
    for text, is_a_tag in groups:
        size: cython.size_t = len(text.encode("utf-8", "surrogatepass"))
        _push(cython.address(runs), begin, begin + size, is_a_tag)
        begin += size
    _find_pieces(cython.address(runs), cython.address(pieces))
    return [(decoded(pieces[at].text), pieces[at].is_tag) for at in range(pieces.size())]


@cython.cfunc
@cython.exceptval(-1)
def _find_pieces(runs: cython.pointer[vector[Piece]], pieces: cython.pointer[vector[Piece]]) -> cython.int:
    """Makes `pieces` of `runs`, by finding among the letters the tags that are not declared as one symbol."""
    in_brackets: cython.bint = _has_bracketed_tags(runs)
    is_after_lemma: cython.bint = False
    at: cython.size_t
    pieces.clear()
    for at in range(runs.size()):
        if runs[0][at].is_tag:
            pieces.push_back(runs[0][at])
            continue
        rest: TextSlice = runs[0][at].text
        tag: TextSlice = _undeclared_tag(rest, in_brackets)
        has_tag: cython.bint = tag.begin < rest.end
        if has_tag and tag.begin == rest.begin and pieces.empty():
            # An analysis begins with its lemma, as `+1` in `+1+Num`.
            tag = _undeclared_tag(TextSlice(begin=tag.end, end=rest.end), in_brackets)
        elif (
            is_after_lemma
            and rest.begin < tag.begin
            and not _is_compound_mark(rest.begin[0])
            and _may_go_on(pieces.back().text)
            and (has_tag or at + 1 == runs.size() or not _is_word_class(runs[0][at + 1].text))
        ):
            # `+Nom` is cut as `+N o m` if only `+N` is declared.
            while rest.begin < tag.begin and rest.begin[0] != ord("#"):
                rest.begin += 1
            pieces[0][pieces.size() - 1].text.end = rest.begin
        while rest.begin < rest.end:
            is_after_lemma |= rest.begin < tag.begin
            _push(pieces, rest.begin, tag.begin, False)
            _push(pieces, tag.begin, tag.end, True)
            rest.begin = tag.end
            tag = _undeclared_tag(rest, in_brackets)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _is_word_class(tag: TextSlice) -> cython.bint:
    return classify_tag(decoded(tag)).role is TagRole.PART_OF_SPEECH


@cython.cfunc
@cython.exceptval(check=False)
def _has_bracketed_tags(runs: cython.pointer[vector[Piece]]) -> cython.bint:
    """Whether some run ends a tag in brackets, and no declared tag begins with a plus."""
    found: cython.bint = False
    run: Piece
    for run in runs[0]:
        if run.is_tag and run.text.begin[0] == ord("+"):
            return False
        if run.text.end[-1] == ord(">") or run.text.end[-1] == ord("]"):
            found |= run.is_tag or _undeclared_tag(run.text, True).begin < run.text.end
    return found


@cython.cfunc
@cython.exceptval(check=False)
def _undeclared_tag(text: TextSlice, in_brackets: cython.bint) -> TextSlice:
    """Returns the first `<tag>` or `[tag]`, or else the first `+Tag`. If there is none, the empty end of the text."""
    begin: cython.p_const_char = text.begin
    while begin < text.end - 1:
        opener: cython.char = begin[0]
        is_opener: cython.bint = opener == ord("<") or opener == ord("[") if in_brackets else opener == ord("+")
        if is_opener and _is_word_character(begin + 1):
            closer: cython.char = ord(">") if opener == ord("<") else ord("]") if in_brackets else ord("#")
            end: cython.p_const_char = begin + 1
            while end < text.end and end[0] != opener and end[0] != closer:
                end += 1
            if not in_brackets:
                return TextSlice(begin=begin, end=end)
            if end < text.end and end[0] == closer:
                return TextSlice(begin=begin, end=end + 1)
        begin += 1
    return TextSlice(begin=text.end, end=text.end)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _bare_tag(tag: TextSlice) -> TextSlice:
    first: cython.char = tag.begin[0]
    closer: cython.char = ord(">") if first == ord("<") else ord("]") if first == ord("[") else ord(")")
    if first in b"<[(" and tag.end[-1] == closer:
        return TextSlice(begin=tag.begin + 1, end=tag.end - 1)
    while tag.begin < tag.end and tag.begin[0] == ord("+"):
        tag.begin += 1
    while tag.begin < tag.end and tag.end[-1] == ord("+"):
        tag.end -= 1
    return tag


@cython.cfunc
@cython.exceptval(-1)
def _append_quoted(out: cython.pointer[string], text: TextSlice) -> cython.int:
    """Constraint Grammar takes what stands between the quotes as it is, but a backslash must not hide the last one."""
    backslashes: cython.Py_ssize_t = 0
    while backslashes < text.end - text.begin and text.end[-1 - backslashes] == ord("\\"):
        backslashes += 1
    out.push_back(ord('"'))
    append_slice(out, text)
    if backslashes % 2:
        out.push_back(ord("\\"))
    out.push_back(ord('"'))
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def _push(
    pieces: cython.pointer[vector[Piece]],
    begin: cython.p_const_char,
    end: cython.p_const_char,
    is_a_tag: cython.bint,
) -> cython.int:
    """Leaves out an empty piece."""
    if begin < end:
        pieces.push_back(Piece(text=TextSlice(begin=begin, end=end), is_tag=is_a_tag))
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _whole(text: cython.pointer[string]) -> TextSlice:
    return TextSlice(begin=text.data(), end=text.data() + text.size())


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _may_go_on(tag: TextSlice) -> cython.bint:
    return tag.begin[0] == ord("+") and Py_UNICODE_ISALNUM(code_at(character_before(tag.end)))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_compound_mark(byte: cython.char) -> cython.bint:
    return byte == ord("#") or byte == ord("+")


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_word_character(at: cython.p_const_char) -> cython.bint:
    return at[0] == ord("_") or Py_UNICODE_ISALNUM(code_at(at))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_space(at: cython.p_const_char) -> cython.bint:
    return not ord(" ") < at[0] <= ord("~") and Py_UNICODE_ISSPACE(code_at(at))
