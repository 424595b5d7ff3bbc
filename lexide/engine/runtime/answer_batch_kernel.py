# mypy: ignore-errors
"""Many inputs with their answers, in flat arrays that a thread can fill without the GIL."""

from collections.abc import Callable

import cython
from cython.cimports.lexide.engine.runtime.utf8 import append_str, decoded

from lexide.engine.model.answers import Answer, Result

# The constructors of `Result` and `Answer` are written in Python, and would take longer than the search.
_new_tuple = cython.declare(object, tuple.__new__)
_new_object = cython.declare(object, object.__new__)
_set_results = cython.declare(object, Answer.results.__set__)
_set_cut_short = cython.declare(object, Answer.cut_short.__set__)
_NO_WEIGHT = cython.declare(object, 0.0)


class AnswerBatch:
    """At first no answer is known. `PathSearch.fill` finds those that it can, and `complete` asks for the rest."""

    def __init__(self, inputs: list[str]) -> None:
        self.inputs = inputs
        self.stored.resize(len(inputs))
        number: cython.size_t
        for number in range(self.stored.size()):
            if inputs[number] is None:
                raise TypeError("Expected str, got NoneType")
            self.stored[number].input_begin = self.input_text.size()
            append_str(cython.address(self.input_text), inputs[number])
            self.stored[number].input_end = self.input_text.size()

    def complete(self, answer_to: Callable[[str], Answer]) -> None:
        number: cython.size_t
        result: StoredResult
        for number in range(self.stored.size()):
            stored: cython.pointer[StoredAnswer] = cython.address(self.stored[number])
            if stored.is_known:
                continue
            answer = answer_to(self.inputs[number])
            stored.first_result = self.results.size()
            for form, gloss, weight in answer.results:
                result.begin, result.has_gloss, result.weight = self.result_text.size(), gloss is not None, weight
                append_str(cython.address(self.result_text), form)
                result.form_end = self.result_text.size()
                append_str(cython.address(self.result_text), gloss or "")
                result.gloss_end = self.result_text.size()
                self.results.push_back(result)
            stored.results_end, stored.is_known, stored.cut_short = self.results.size(), True, answer.cut_short

    def answer(self, number: cython.size_t) -> Answer | None:
        """Returns the answer to one input, or None if it is not known."""
        stored: cython.pointer[StoredAnswer] = cython.address(self.stored.at(number))
        if not stored.is_known:
            return None
        results: list = []
        at: cython.size_t
        for at in range(stored.first_result, stored.results_end):
            found: cython.pointer[StoredResult] = cython.address(self.results[at])
            gloss = decoded(gloss_of(self, found)) if found.has_gloss else None
            weight: object = cython.cast(object, found.weight) if found.weight else _NO_WEIGHT
            results.append(_untracked(_new_tuple(Result, (decoded(form_of(self, found)), gloss, weight))))
        answer = _new_object(Answer)
        _set_results(answer, _untracked(tuple(results)) if results else ())
        _set_cut_short(answer, stored.cut_short)
        return _untracked(answer)

    def answers(self) -> list[Answer]:
        """The batch must be complete."""
        return [self.answer(number) for number in range(self.stored.size())]

    def cut_short_inputs(self) -> list[str]:
        return [self.inputs[number] for number in range(self.stored.size()) if self.stored[number].cut_short]


@cython.cfunc
def _untracked(value: object) -> object:
    """An answer is immutable and in no cycle, and walking millions of them would keep the cycle collector busy."""
    PyObject_GC_UnTrack(cython.cast(cython.p_void, value))
    return value
