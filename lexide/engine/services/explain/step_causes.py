"""Says what stops a word in a cascade of transducers: a step that does not make the needed change, or makes another."""

from collections.abc import Collection, Sequence

from lexide.engine.base.diagnostics import Note, quote
from lexide.engine.model.joints import FlagMode, is_bypassed
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import CascadeStage, only_symbol_of
from lexide.engine.model.symbols import is_flag
from lexide.engine.runtime.alphabet import UPPER
from lexide.engine.runtime.flag_views import FlagView
from lexide.engine.runtime.lookup.plain import symbols_to_text
from lexide.engine.services.explain.model import Reason, ReasonTopic
from lexide.engine.services.explain.relaxed_stages import is_identity_step
from lexide.engine.services.explain.rule_causes import blocks_at_start
from lexide.engine.services.trace.form_lattice import TooManyFormsError, forms_through
from lexide.engine.services.trace.model import Symbols, TransducerTrace
from lexide.engine.services.trace.stage_traces import trace_failed_transducer, visible_symbols
from lexide.engine.services.trace.steppers import LinkStepper

_MAX_LISTED_FLAGS = 3


class StageRunner:
    """Runs the stages on one side of the lexicon on single forms.

    `at` is the index of a stage, counted from the lexical side. `forms` are those of a near miss: the input of each
    stage, and then the output of the last.
    """

    def __init__(self, viewed: Sequence[tuple[CascadeStage, FlagView]], alphabet: Collection[str]) -> None:
        self.stages = stages = [stage for stage, _ in viewed]
        self.views, self._alphabet = [view for _, view in viewed], alphabet
        self._steppers: dict[int, LinkStepper] = {}
        self.blocked_at_start = {
            at for at, stage in enumerate(stages) if isinstance(stage, ParallelRules) and blocks_at_start(stage)
        }
        """The stages of rules that block before the first pair, which the search does not charge for."""

    def _stepper(self, at: int) -> LinkStepper:
        if at not in self._steppers:
            self._steppers[at] = LinkStepper(self.stages[at], UPPER, self.views[at], None, self._alphabet)
        return self._steppers[at]

    def _output(self, at: int, upper: Symbols, required: Symbols | None = None) -> Symbols | None:
        """Returns an output of a stage for a form, or None if it has none. If one is `required`, no other counts."""
        try:
            forms = forms_through([self._stepper(at)], upper, required and visible_symbols(required))
        except TooManyFormsError:
            return None
        return forms[1] if forms else None

    def failure(self, at: int, forms: Sequence[Symbols], *, has_target_form: bool) -> TransducerTrace | None:
        """Returns the trace of a step that cannot give the next form, or None if it can after all."""
        stage = self.stages[at]
        assert not isinstance(stage, ParallelRules)
        output, needed = self._output(at, forms[at]), forms[at + 1] if has_target_form else None
        if output is not None and (needed is None or self._output(at, forms[at], needed) is not None):
            return None
        cause = "it changes no word at all" if is_identity_step(stage) else self._flag_cause(at, forms[at], needed)
        if symbol := only_symbol_of(stage):
            cause = f"it matches only the one symbol {quote(symbol)}, as a name does that is not defined"
        return trace_failed_transducer(stage, forms[at], output, needed, cause)

    def _flag_cause(self, at: int, upper: Symbols, needed: Symbols | None) -> str:
        """Says so if the step fails only because of the flags in its input, which a trace does not show."""
        flags = [quote(symbol) for symbol in self._stepper(at).seen(upper) if is_flag(symbol)]
        if flags and self._output(at, visible_symbols(upper), needed) is not None:
            where = (
                "inside a script it sees flags"
                if self.views[at].mode is FlagMode.SYMBOLS
                else "it sees the flags that it names"
            )
            return f"{where} ({', '.join(flags[:_MAX_LISTED_FLAGS])}) as symbols"
        return ""

    def reason(self, at: int, forms: Sequence[Symbols], failure: TransducerTrace) -> Reason:
        assert failure.fault
        bleeding = self._bleeding_step(at, forms) if failure.lower == failure.upper else None
        notes = tuple(filter(None, [bleeding, self._later_diverging_step(at, forms)]))
        return Reason(ReasonTopic.STEP, failure.span, failure.fault.reason, notes)

    def _bleeding_step(self, at: int, forms: Sequence[Symbols]) -> Note | None:
        """Finds an earlier step that took away the context in which this one would have applied."""
        for earlier in reversed(range(at)):
            before, after = visible_symbols(forms[earlier]), visible_symbols(forms[earlier + 1])
            if before != after and visible_symbols(self._output(at, forms[earlier]) or before) != before:
                stage, change = self.stages[earlier], f"“{symbols_to_text(before)}” into “{symbols_to_text(after)}”"
                return Note(stage.span, f"It would have fired, but {quote(stage.name)} has turned {change}.")
        return None

    def _later_diverging_step(self, at: int, forms: Sequence[Symbols]) -> Note | None:
        """Finds a later step that acts on this one's wrong output, and would have left the right one alone."""
        form = self._output(at, forms[at])
        for later in range(at + 1, len(self.stages)):
            if form is None:
                break
            if is_bypassed(self.stages[later].guard, *forms[later : later + 2]):
                continue
            output = self._output(later, form, form) or self._output(later, form)
            shown, stage = visible_symbols(output or ()), self.stages[later]
            leaves_right_form = visible_symbols(forms[later]) == visible_symbols(forms[later + 1])
            if leaves_right_form and shown != visible_symbols(form):
                effect = "lets nothing through" if output is None else f"makes it “{symbols_to_text(shown)}”"
                return Note(stage.span, f"{quote(stage.name)} then {effect}, and the form can no longer be reached.")
            form = output
        return None
