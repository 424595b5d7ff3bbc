"""The usual abbreviations of GiellaLT, Apertium, the Leipzig rules and UniMorph, in lower case.

They give names and a customary order. What belongs together is decided by the grammar itself.
"""

INFLECTION = {
    "mood": """ind indic indep real: indicative; cnj conj conjunct: conjunct; sbjv subj sbj subjunctive konj:
        subjunctive; cond cnd cni: conditional; pot: potential; opt: optative; irr: irrealis; juss jus:
        jussive; hort: hortative; obl oblig nec: obligative; des desid: desiderative; quot: quotative;
        imp imprt impv imper imv: imperative; proh: prohibitive""",
    "preverb": "pv/e: conjunct preverb",
    "tense": """prs pres present pri: present; npst nonpast: non-past; aor: aorist; pii imperf: imperfect;
        pst past prt pret ifi ed pv/ki: past; evid: evidential past; pqp plup: pluperfect;
        fut future fti pv/wi: future; imm: immediate; del: delayed""",
    "aspect": """ipfv impf imperfective: imperfective; prog cont: progressive; hab: habitual;
        pfv perfective: perfective; prf perf perfect: perfect; iter: iterative""",
    "voice": """act actv active: active; mid midv: middle; pass pasv pss passive: passive; antip: antipassive;
        caus: causative; appl: applicative; recp coop: reciprocal""",
    "polarity": "aff: affirmative; neg: negative",
    "non-finite form": """inf nfin infinitive: infinitive; ptcp part prc pp participle: participle;
        prsprc prespart prsptc pprs ing: present participle; prfprc pastpart pstptc prfptc en:
        past participle; ger gerund: gerund; actio vn msdr: action noun; cvb conv: converb;
        vgen: verb genitive; vabess: verb abessive; supine: supine""",
    "degree": """pos posit positive: positive; comp cmp cmpr compar comparative: comparative;
        superl spr sprl super superlative: superlative; sup: superlative or supine""",
    "definiteness": "indef indf ndef: indefinite; def: definite; cons: construct",
    "gender": """m masc msc masculine: masculine; f fem feminine: feminine; nt neut neu neuter: neuter;
        mf: masculine or feminine; ut utr: common; anim an aa: animate; inan nn: inanimate""",
    "number": """sg sing singular: singular; du dual: dual; pauc: paucal; pl plur plural: plural;
        sp: singular or plural; obv: obviative""",
    "person": "conneg: connegative; connegii: second connegative; x: unspecified actor; impers: impersonal",
    "object": "",
    "possessor": "px poss: possessed; pxx: unspecified possessor",
    "case": """nom nominative: nominative; abs: absolutive; erg: ergative; acc accusative: accusative;
        gen genitive: genitive; par ptv prtv: partitive; dat dative: dative; ill: illative; ine: inessive;
        loc locative: locative; ela: elative; ade: adessive; abl ablative: ablative; all: allative;
        lat: lative; prl prol: prolative; ins inst instr: instrumental; com comit cmt: comitative;
        abe abess priv: abessive; ess: essive; tra transl: translative; term ter: terminative;
        ben: benefactive; equ: equative; sim: similative; prep: prepositional; voc vocative: vocative;
        distr: distributive""",
    "position": "attr: attributive; pred: predicative; advl: adverbial",
    "copula": "",
}
"""Each dimension, outermost first, with `spellings: meaning` in their customary order."""

ROW_DIMENSIONS = frozenset({"person", "object", "case", "non-finite form"})

FAMILIES = {
    "cpl": "copula",
    "cop": "copula",
    "px": "possessor",
    "poss": "possessor",
    "case": "case",
    "num": "number",
    "pers": "person",
    "tns": "tense",
    **dict.fromkeys(("ger", "gpr", "gna", "prc", "vadj", "vn", "cv", "part", "inf"), "non-finite form"),
}
"""What the first word of a longer tag says, as in `ger_past` and `CaseGen`."""

NOUNS = frozenset({"n", "noun", "np", "propn", "pn", "subst"})
VERBS = frozenset({"v", "verb", "vblex", "vbser", "vbhaver", "vbmod", "vaux", "aux"})
PARTS_OF_SPEECH = (
    NOUNS
    | VERBS
    | {"a", "adj", "aj", "adjective", "adv", "av", "adverb", "pron", "prn", "pronoun", "num", "numeral"}
    | {"det", "adp", "po", "pr", "post", "postp", "cc", "cs", "cnjcoo", "cnjsub", "cnjadv", "interj", "ij"}
    | {"intj", "pcle", "ipc", "punct", "punc", "clb"}
)
SUBCLASSES = frozenset(
    {"tv", "iv", "tr", "intr", "ta", "ti", "ai", "ii", "i", "d", "prop", "abbr", "acr", "ant", "cog", "top"}
    | {"org", "al", "pat", "pers", "dem", "interr", "itg", "rel", "refl", "recipr", "ord", "card", "arab"}
    | {"rom", "nomag", "g3", "g7", "coll"}
)
"""These narrow a part of speech when they come straight after it."""

HOMONYMS = r"Hom\d+"
ERRORS = r"(?i:err([/_].*)?|use/sub|(.*:)?typo)"
USAGE = r"(Use|Sem|Dial|CmpNP?|OLang|Area|Gram|Pref|Orth|Sty|Allo)/.*|v\d|Der\d?|MWE|Allegro|South|Dial"
COMPOUNDS = r"Cmp(/.*|-?#)?|.*[a-z]Cmp|.*Cmpnd|.*/Sh|cmpd?|ncomp|compound.*|#"
CLITICS = r"(?i:(foc|clt|clit|clitic|encl?)([/_:].*)?|qst|q|emph)"
DERIVATIONS = r"(?i:(der|drv|deriv)[/_:=].*|dim(in)?(:.*)?|nmlz|nmz|vblz|vbz|subst|rdpl.?|redup|ic)"
