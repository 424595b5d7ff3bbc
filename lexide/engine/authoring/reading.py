"""A rule in plain words."""

import itertools
from collections.abc import Sequence

from lexide.engine.model.spelling import Is, Item, SpellingRule, Surroundings, Term, Times


def reading_of(rule: SpellingRule) -> str:
    olds, news = ([_quoted(each) for each in side if each] for side in zip(*rule.changes, strict=True))
    if not olds:
        change = f"{news[0]} {'may be' if rule.optional else 'is'} inserted"
    elif not news:
        change = f"{_listed(olds, 'or')} {'may be' if rule.optional else 'is'} dropped"
    elif len(set(news)) == 1 and len(news) == len(olds):
        change = f"{_listed(olds, 'or')} {'may become' if rule.optional else 'becomes'} {news[0]}"
    else:
        verb = "may become" if rule.optional else "becomes"
        change = _listed([f"{_quoted(old)} {verb} {_quoted(new)}" for old, new in rule.changes], "and")
    places = "; or ".join(map(_place_reading, rule.places))
    return f"{change} {places}{', as they stand once changed' * rule.sees_changes}."


def _place_reading(place: Surroundings) -> str:
    parts = []
    for items, word, end in ((place.left, "after", "start"), (place.right, "before", "end")):
        edge = f"the {end} of the word"
        if items == (Item(((Term(Is.EDGE),),)),):
            parts.append(f"at {edge}")
        elif items:
            parts.append(f"{word} " + " followed by ".join(_item_reading(item, edge) for item in items))
    return ", and ".join(parts) or "everywhere"


def _item_reading(item: Item, edge: str) -> str:
    names = {Is.EDGE: edge, Is.ANY: "any letter", Is.BOUNDARY: "a morpheme boundary"}
    choices = []
    for choice in item.choices:
        words = []
        for kind, run in itertools.groupby(choice, lambda term: term.kind):
            texts = [term.text for term in run]
            each = [names.get(kind) or f"any {text}" for text in texts]
            words += [_quoted(texts)] if kind is Is.SYMBOL else each
        choices.append(" followed by ".join(words))
    text = _listed(choices, "or")
    if item.times is Times.ANY_NUMBER:
        return f"any run of {text.removeprefix('any ')}"
    return f"perhaps {text}" if item.times is Times.PERHAPS else text


def _listed(words: Sequence[str], joint: str) -> str:
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} {joint} {words[-1]}"


def _quoted(symbols: Sequence[str]) -> str:
    return f"“{''.join(symbols)}”" if symbols else "nothing"
