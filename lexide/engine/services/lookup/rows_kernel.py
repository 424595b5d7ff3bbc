# mypy: ignore-errors
"""A batch of answers as rows with tabs, or as JSON Lines, in UTF-8."""

from collections.abc import Callable
from json.encoder import encode_basestring

import cython
from cython.cimports.lexide.engine.runtime.answer_batch_kernel import (
    AnswerBatch,
    StoredAnswer,
    StoredResult,
    form_of,
    gloss_of,
    input_of,
)
from cython.cimports.lexide.engine.runtime.utf8 import TextSlice, append_slice, append_str, decoded
from cython.cimports.libcpp.string import string


def tsv_rows(batch: AnswerBatch, weight_text: Callable[[float], str] | None) -> bytes:
    """With `weight_text`, the weight is the last column."""
    rows: string
    rows.reserve(2 * batch.result_text.size())
    out: cython.pointer[string] = cython.address(rows)
    number: cython.size_t
    at: cython.size_t
    for number in range(batch.stored.size()):
        answer: cython.pointer[StoredAnswer] = cython.address(batch.stored[number])
        if answer.first_result == answer.results_end:
            append_slice(out, input_of(batch, answer))
            rows.append(b"\t+?\n")
        for at in range(answer.first_result, answer.results_end):
            result: cython.pointer[StoredResult] = cython.address(batch.results[at])
            append_slice(out, input_of(batch, answer))
            rows.push_back(ord("\t"))
            append_slice(out, form_of(batch, result))
            if result.has_gloss:
                rows.push_back(ord("\t"))
                append_slice(out, gloss_of(batch, result))
            if weight_text is not None:
                rows.push_back(ord("\t"))
                append_str(out, weight_text(result.weight))
            rows.push_back(ord("\n"))
    return rows


def json_lines(batch: AnswerBatch, weight_text: Callable[[float], str]) -> bytes:
    lines: string
    lines.reserve(3 * batch.result_text.size())
    out: cython.pointer[string] = cython.address(lines)
    number: cython.size_t
    at: cython.size_t
    for number in range(batch.stored.size()):
        answer: cython.pointer[StoredAnswer] = cython.address(batch.stored[number])
        lines.append(b'{"input": ')
        _append_json(out, input_of(batch, answer))
        lines.append(b', "results": [')
        for at in range(answer.first_result, answer.results_end):
            result: cython.pointer[StoredResult] = cython.address(batch.results[at])
            if at > answer.first_result:
                lines.append(b", ")
            lines.append(b'{"form": ')
            _append_json(out, form_of(batch, result))
            if result.has_gloss:
                lines.append(b', "gloss": ')
                _append_json(out, gloss_of(batch, result))
            lines.append(b', "weight": ')
            append_str(out, weight_text(result.weight))
            lines.push_back(ord("}"))
        if answer.cut_short:
            lines.append(b'], "cut_short": true}\n')
        else:
            lines.append(b'], "cut_short": false}\n')
    return lines


@cython.cfunc
@cython.exceptval(-1)
def _append_json(out: cython.pointer[string], text: TextSlice) -> cython.int:
    at: cython.Py_ssize_t
    needs_escapes: cython.uchar = False
    for at in range(text.end - text.begin):
        byte: cython.uchar = text.begin[at]
        needs_escapes |= (byte < ord(" ")) | (byte == ord('"')) | (byte == ord("\\"))
    if needs_escapes:
        return append_str(out, encode_basestring(decoded(text)))
    out.push_back(ord('"'))
    append_slice(out, text)
    out.push_back(ord('"'))
    return 0
