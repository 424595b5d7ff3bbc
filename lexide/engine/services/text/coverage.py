"""How much of a text the grammar can analyse, and which words it lacks."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import chain

from lexide.engine.base.progress import Progress, Status
from lexide.engine.model.answers import Answer
from lexide.engine.project.build_cache import Lookups
from lexide.engine.services.text.analyses import AnalysisReader, may_be_doubtful
from lexide.engine.services.text.model import Coverage, Doubt, ListedWord, Sentence, TokenKind
from lexide.engine.services.text.sentences import word_key
from lexide.engine.services.text.tokenizer import TextTokenizer

_SENTENCES_BETWEEN_REPORTS = 4
_WORDS_BETWEEN_REPORTS = 20
_MAX_CONTEXTS = 20


def measure_coverage(
    lookups: Lookups, progress: Progress, sentences: Sequence[Sentence], ignored: Set[str], *, lists_doubts: bool
) -> Coverage:
    """Needs no lexicon, so it can use a finished build. `measure_with_groups` also groups the unknown words."""
    tokenizer = TextTokenizer(lookups)
    analyses = AnalysisReader(tokenizer.analysis_symbols()) if lists_doubts else None
    return WordCounts(tokenizer, progress, sentences).coverage(ignored, analyses, contexts=1)


class WordCounts:
    """The words of a text, each as it is written, with how often it occurs."""

    def __init__(self, tokenizer: TextTokenizer, progress: Progress, sentences: Sequence[Sentence]) -> None:
        self._tokenizer, self._progress = tokenizer, progress
        self._chunks: list[list[str]] = []
        for done, sentence in enumerate(sentences):
            if done % _SENTENCES_BETWEEN_REPORTS == 0:
                progress(Status("Reading the text", done, len(sentences)))
            self._chunks.append(tokenizer.chunks(sentence.text))
        self._chunk_counts = Counter(chain.from_iterable(self._chunks))
        self.known: dict[str, Answer] = {}
        self.counts: dict[str, int] = {}
        for done, (chunk, count) in enumerate(self._chunk_counts.items()):
            if done % _WORDS_BETWEEN_REPORTS == 0:
                progress(Status("Analysing the text", done, len(self._chunk_counts)))
            for word, kind in tokenizer.tokens_of(chunk):
                if kind is TokenKind.WORD:
                    self.counts[word] = self.counts.get(word, 0) + count
                    if spelling := tokenizer.known_spelling(word):
                        self.known[word] = tokenizer.answer(spelling)

    def coverage(self, ignored: Set[str], analyses: AnalysisReader | None, contexts: int = _MAX_CONTEXTS) -> Coverage:
        """Spellings that differ only in capitals are one type. Without `analyses`, no doubtful words are listed."""
        unknown = [word for word in self.counts if word not in self.known]
        lists: dict[object, list[str]] = {False: [], True: []} | {doubt: [] for doubt in Doubt if analyses}
        for word in unknown:
            lists[word_key(word) in ignored].append(word)
        for done, word in enumerate(self.known if analyses else ()):
            if done % _WORDS_BETWEEN_REPORTS == 0:
                self._progress(Status("Sorting the words", done, len(self.known)))
            if analyses and (doubt := self._doubt(analyses, word)):
                lists[doubt].append(word)
        places = self._places(set(chain.from_iterable(lists.values())), contexts)
        listed = {name: self._listed(words, places) for name, words in lists.items()}
        return Coverage(
            sum(self.counts.values()),
            len(set(map(word_key, self.known))) + len(listed[False]) + len(listed[True]),
            listed[False],
            listed[True],
            {doubt: listed[doubt] for doubt in Doubt if analyses},
            undecided=len({word_key(word) for word in unknown if self._tokenizer.answer(word).cut_short}),
        )

    def _doubt(self, analyses: AnalysisReader, word: str) -> Doubt | None:
        """A word with doubts of several kinds is listed under the mildest."""
        if not all(may_be_doubtful(result.form) for result in self.known[word]):
            return None
        answers = map(self._tokenizer.answer, self._tokenizer.spellings(word))
        doubts = {analyses.read(result.form).doubt for answer in answers for result in answer}
        return (
            None
            if None in doubts
            else next(each for each in (Doubt.COMPOUND, Doubt.ERROR, Doubt.GUESS) if each in doubts)
        )

    def _places(self, words: Set[str], contexts: int) -> dict[str, list[int]]:
        tokens_of = self._tokenizer.tokens_of
        wanted = {chunk for chunk in self._chunk_counts for text, _ in tokens_of(chunk) if text in words}
        places: dict[str, list[int]] = {word: [] for word in words}
        for number, chunks in enumerate(self._chunks):
            for chunk in wanted.intersection(chunks):
                own = [places[token.text] for token in tokens_of(chunk) if token.text in words]
                for found in own:
                    found.append(number)
                if min(map(len, own)) >= contexts:
                    wanted.discard(chunk)
        return places

    def _listed(self, words: Iterable[str], places: Mapping[str, list[int]]) -> tuple[ListedWord, ...]:
        """A word is listed in lower case if the text has it so anywhere."""
        by_key: dict[str, ListedWord] = {}
        for word in words:
            listed = ListedWord(word, self.counts[word], tuple(places[word]))
            if other := by_key.get(key := word_key(word)):
                name = min(other.word, word, key=lambda each: sum(map(str.isupper, each)))
                sentences = tuple(sorted({*other.sentences, *listed.sentences})[:_MAX_CONTEXTS])
                listed = ListedWord(name, other.occurrences + listed.occurrences, sentences)
            by_key[key] = listed
        return tuple(sorted(by_key.values(), key=lambda each: (-each.occurrences, each.word)))
