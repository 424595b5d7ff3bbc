# mypy: ignore-errors
"""Depth-first lookup in a built network, without the GIL.

Nearly every word has a few short paths, and following each is several times faster than making a lattice. This
search gives up on a word that meets a loop, has very many paths or might reach a limit. `LookupSearch` answers those.
"""

from collections.abc import Sequence

import cython
from cython.cimports.lexide.engine.runtime.answer_batch_kernel import StoredResult, input_of
from cython.cimports.lexide.engine.runtime.flags_kernel import FlagOperation, apply_flag
from cython.cimports.lexide.engine.runtime.structs import EPSILON, FOREIGN, IDENTITY, UNKNOWN, Arc
from cython.cimports.lexide.engine.runtime.tokenizer_kernel import take_symbol
from cython.cimports.lexide.engine.runtime.utf8 import TextSlice, append_character, append_str
from cython.cimports.libc.math import INFINITY, rint
from cython.cimports.libc.string import memcmp, memcpy
from cython.cimports.libcpp.algorithm import sort

from lexide.engine.base.limits import Limits
from lexide.engine.model.answers import Answer


class PathStack:
    """The working memory of one thread."""


class PathSearch:
    """Threads may share it. The graph must have been prepared by `lookahead_kernel` for input on `side`."""

    def __init__(
        self,
        graph: Graph,
        side: int,
        names: Sequence[str],
        flags: FlagInterpreter,
        tokenizer: SymbolTokenizer,
        limits: Limits,
    ) -> None:
        self.graph, self.side, self.flags, self.tokenizer = graph, side, flags, tokenizer
        self.max_steps, self.max_results = min(MAX_STEPS, limits.search_states), limits.results
        self.own_stack = PathStack()
        label: cython.int
        for label, name in enumerate(names):
            begin: cython.int = self.names.size()
            append_str(cython.address(self.names), "" if label == EPSILON else "?" if label <= UNKNOWN else name)
            size: cython.int = self.names.size() - begin
            flag: cython.int = flags.sealed[label]
            reads: cython.bint = label != EPSILON and not flag
            self.uses.push_back(LabelUse(reads=reads, flag=flag, name_begin=begin, name_size=size))
        self.names.resize(self.names.size() + BLOCK_BYTES)

    def answer(self, text: str, show_flags: cython.bint) -> Answer | None:
        """Returns None on giving up. Only one thread at a time may call this."""
        batch: AnswerBatch = AnswerBatch([text])
        self.fill(batch, show_flags, self.own_stack)
        return batch.answer(0)

    def begins_word(self, text: str) -> bool | None:
        """Whether some path reads all of the text. Returns None on giving up. Only one thread at a time may call it."""
        self.own_stack.is_prefix = True
        try:
            answer = self.answer(text, False)
        finally:
            self.own_stack.is_prefix = False
        return None if answer is None else bool(answer)

    def fill(self, batch: AnswerBatch, show_flags: cython.bint, stack: PathStack) -> None:
        """Stores in a new batch each answer that this search can find."""
        number: cython.size_t
        symbol: cython.int
        rest: TextSlice
        answer: cython.pointer[StoredAnswer]
        text_size: cython.size_t
        with cython.nogil:
            for number in range(batch.stored.size()):
                answer = cython.address(batch.stored[number])
                rest = input_of(batch, answer)
                stack.word.clear()
                stack.wanted.clear()
                while rest.begin < rest.end:
                    symbol = take_symbol(self.tokenizer.nodes.data(), cython.address(rest))
                    stack.word.push_back(symbol)
                    stack.wanted.push_back(self.graph.label_bits[IDENTITY if symbol >= FOREIGN else symbol])
                stack.wanted.push_back(self.graph.label_bits[EPSILON])
                if stack.is_prefix:
                    stack.wanted[stack.word.size()] = ~cython.cast(cython.ulonglong, 0)
                text_size = batch.result_text.size()
                if self.follow_paths(stack, cython.address(batch.result_text), show_flags):
                    _store(cython.address(stack.found), batch, answer)
                else:
                    batch.result_text.resize(text_size)

    def follow_paths(self, stack: PathStack, text: cython.pointer[string], show_flags: cython.bint) -> cython.bint:
        """Lists the paths for `stack.word` in `stack.found`, and spells them in `text`. Returns False to give up."""
        first: cython.p_const_int = self.graph.first
        arcs: cython.pointer[cython.const[Arc]] = self.graph.arcs
        masks: cython.p_const_ulonglong = self.graph.arc_masks
        uses: cython.pointer[cython.const[LabelUse]] = self.uses.data()
        wanted: cython.p_const_ulonglong = stack.wanted.data()
        result: cython.p_char = stack.result
        side: cython.int = self.side
        length: cython.int = stack.word.size()
        state: cython.int = self.graph.start
        position: cython.int = 0
        depth: cython.int = 0
        weight: cython.float = 0
        written: cython.int = 0
        steps: cython.int = 1
        top: cython.size_t = 0
        stack.found.clear()
        stack.changes.clear()
        stack.registers.assign(self.flags.draft.size(), 0)
        while True:
            at: cython.int = first[state]
            end: cython.int = first[state + 1]
            if position == length and stack.is_prefix:
                stack.found.push_back(FoundPath(form=cython.NULL, begin=text.size(), size=0, weight=0))
                return True
            if position == length and weight + self.graph.final[state] != INFINITY:
                stack.found.push_back(
                    FoundPath(
                        form=cython.NULL, begin=text.size(), size=written, weight=weight + self.graph.final[state]
                    )
                )
                text.append(result, written)
            arc: cython.pointer[cython.const[Arc]] = arcs + at
            label: cython.int = arc.label[side] if at < end else 0
            if end - at == 1 and (label == EPSILON or (position < length and label == stack.word[position])):
                # Half of all steps have no choice to remember.
                position += label != EPSILON
                may_go_on: cython.bint = masks[at] & wanted[position] != 0
            else:
                may_go_on = False
                stack.levels[depth] = PathLevel(written=written, change_count=stack.changes.size(), weight=weight)
                if top + end - at >= stack.pending.size():
                    stack.pending.resize(2 * (top + end - at + 1))
                # Each arc is written to the stack, and kept only if the word can follow it. That spares a branch.
                pending: cython.pointer[PendingArc] = stack.pending.data()
                while at < end and not uses[arcs[at].label[side]].reads:
                    pending[top].arc, pending[top].position, pending[top].depth = at, position, depth
                    top += masks[at] & wanted[position] != 0
                    at += 1
                if position < length:
                    symbol: cython.int = stack.word[position]
                    lowest: cython.int = IDENTITY if symbol >= FOREIGN else symbol
                    highest: cython.int = UNKNOWN if symbol >= FOREIGN else symbol
                    count: cython.int = end - at
                    while count > 1:
                        at += count // 2 * (arcs[at + count // 2 - 1].label[side] < lowest)
                        count -= count // 2
                    while at < end and arcs[at].label[side] <= highest:
                        pending[top].arc, pending[top].position, pending[top].depth = at, position + 1, depth
                        top += (arcs[at].label[side] >= lowest) & (masks[at] & wanted[position + 1] != 0)
                        at += 1

            # Unless the one arc can be taken, go back to the latest pending arc whose flags allow it.
            while not (may_go_on and self.obeys_flags(stack, uses[arc.label[0]].flag, uses[arc.label[1]].flag)):
                if top == 0:
                    return stack.found.size() <= self.max_results
                top -= 1
                arc, may_go_on = arcs + stack.pending[top].arc, True
                position, depth = stack.pending[top].position, stack.pending[top].depth
                written, weight = stack.levels[depth].written, stack.levels[depth].weight
                while stack.changes.size() > stack.levels[depth].change_count:
                    stack.registers[stack.changes.back().feature] = stack.changes.back().before
                    stack.changes.pop_back()

            use: cython.pointer[cython.const[LabelUse]] = uses + arc.label[1 - side]
            size: cython.int = use.name_size if show_flags | use.reads else 0
            steps += 1
            depth += 1
            if steps > self.max_steps or depth == MAX_PATH_ARCS or written + size > MAX_RESULT_BYTES:
                return False
            if arc.label[side] == IDENTITY:
                stack.character.clear()
                append_character(cython.address(stack.character), stack.word[position - 1] - FOREIGN)
                size = stack.character.size()
                memcpy(result + written, stack.character.data(), size)
            elif size <= BLOCK_BYTES:
                memcpy(result + written, self.names.data() + use.name_begin, BLOCK_BYTES)
            else:
                memcpy(result + written, self.names.data() + use.name_begin, size)
            written += size
            weight += arc.weight
            state = arc.target

    def obeys_flags(self, stack: PathStack, upper: cython.int, lower: cython.int) -> cython.bint:
        """The upper flag comes first, and counts once if both are the same."""
        if not upper | lower:
            return True
        return (not upper or self.obey(stack, upper)) and (not lower or lower == upper or self.obey(stack, lower))

    def obey(self, stack: PathStack, flag: cython.int) -> cython.bint:
        operation: FlagOperation = self.flags.operations[flag]
        stack.changes.push_back(RegisterChange(feature=operation.feature, before=stack.registers[operation.feature]))
        return apply_flag(stack.registers.data(), operation)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _store(
    found: cython.pointer[vector[FoundPath]], batch: AnswerBatch, answer: cython.pointer[StoredAnswer]
) -> cython.int:
    """Stores the distinct results, each with its least weight, in the order of `Result.rank`."""
    paths: cython.pointer[FoundPath] = found.data()
    at: cython.size_t
    kept: cython.size_t = 0
    is_weighted: cython.bint = False
    for at in range(found.size()):
        paths[at].form = batch.result_text.data() + paths[at].begin
    sort(paths, paths + found.size(), _precedes_by_form)
    for at in range(found.size()):
        if kept and _compare_forms(paths + kept - 1, paths + at) == 0:
            continue
        paths[kept] = paths[at]
        is_weighted |= paths[kept].weight != paths[0].weight
        kept += 1
    if is_weighted:
        sort(paths, paths + kept, _precedes_by_rank)
    answer.first_result = batch.results.size()
    for at in range(kept):
        end: cython.size_t = paths[at].begin + paths[at].size
        batch.results.push_back(
            StoredResult(begin=paths[at].begin, form_end=end, gloss_end=end, has_gloss=False, weight=paths[at].weight)
        )
    answer.results_end, answer.is_known = batch.results.size(), True
    return 0


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(check=False)
def _compare_forms(one: cython.pointer[FoundPath], other: cython.pointer[FoundPath]) -> cython.int:
    order: cython.int = memcmp(one.form, other.form, min(one.size, other.size))
    return order if order else (one.size > other.size) - (one.size < other.size)


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(check=False)
def _precedes_by_form(one: FoundPath, other: FoundPath) -> cython.bint:
    order: cython.int = _compare_forms(cython.address(one), cython.address(other))
    return order < 0 if order else one.weight < other.weight


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(check=False)
def _precedes_by_rank(one: FoundPath, other: FoundPath) -> cython.bint:
    """A float times 10,000 is exact as a double, so this rounds as `round(weight, 4)` does."""
    first: cython.double = rint(cython.cast(cython.double, one.weight) * 10000)
    second: cython.double = rint(cython.cast(cython.double, other.weight) * 10000)
    return first < second if first != second else _precedes_by_form(one, other)
