# mypy: ignore-errors
"""Flag diacritics for the searches: the semantics of `model.flags`, with numbers in place of names."""

from collections.abc import Mapping

import cython
from cython.cimports.lexide.engine.runtime.interner_kernel import Interner, RowInterner

from lexide.engine.model.symbols import Flag


class FlagInterpreter:
    """Obeys the flags of one alphabet. Each state of the registers gets a number, and 0 is "all unset".

    A register holds 0 when unset, a value's number when set to it, and minus that number for "anything but".
    """

    def __init__(self, count: int, flags: Mapping[int, tuple[Flag, int]]) -> None:
        """`flags` maps the label of each flag, sealed or not, to the flag and its sealed label."""
        self.count = count
        self.present = bool(flags)
        self.sealed.assign(self.count, 0)
        self.operations.resize(self.count)
        features: dict = {}
        values: dict = {"": 0}
        for label, (flag, sealed) in flags.items():
            self.sealed[label] = sealed
            feature = features.setdefault(flag.feature, len(features))
            numbers: dict = features if flag.operator == "E" else values
            value = numbers.setdefault(flag.value, len(numbers))
            self.operations[label] = FlagOperation(letter=ord(flag.operator), feature=feature, value=value)
        self.draft.assign(max(len(features), 1), 0)
        self.registers = RowInterner(self.draft.size())
        self.registers.add(self.draft.data())
        self.steps = Interner()

    @property
    def size(self) -> int:
        """The memory in use, counted in integers."""
        return self.registers.size + self.steps.size + self.step_results.size()

    def step(self, registers: cython.int, label: cython.int) -> cython.int:
        """Returns the registers after a flag, or -1 if it fails. Results are cached."""
        number: cython.size_t = self.steps.add(registers, label, 0, 0)
        if number == self.step_results.size():
            row: cython.p_const_int = self.registers.row(registers)
            self.draft.assign(row, row + self.registers.width)
            passes: cython.bint = apply_flag(self.draft.data(), self.operations[label])
            self.step_results.push_back(self.registers.add(self.draft.data()) if passes else -1)
        return self.step_results[number]


def apply_flag(registers: cython.p_int, flag: FlagOperation) -> cython.bint:
    """Applies a flag to the registers, and returns whether it succeeds."""
    setting: cython.int = registers[flag.feature]
    allows_value: cython.bint = setting == flag.value or (setting < 0 and setting != -flag.value)
    if flag.letter == ord("R"):
        return setting == flag.value if flag.value else setting != 0
    if flag.letter == ord("D"):
        return not allows_value if flag.value else setting == 0
    if flag.letter == ord("E"):
        return setting == registers[flag.value]
    if flag.letter == ord("U") and setting != 0 and not allows_value:
        return False
    if flag.letter == ord("C"):
        registers[flag.feature] = 0
    else:
        registers[flag.feature] = -flag.value if flag.letter == ord("N") else flag.value
    return True
