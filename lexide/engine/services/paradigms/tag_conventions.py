"""The usual abbreviations of GiellaLT, Apertium, Xerox, SMOR, Omorfi, emMorph, Leipzig and UniMorph.

They are written in lower case, and supply names and a customary order. `dimensions` decides which tags go together.
"""

VALUES_BY_DIMENSION = {
    "mood": """ind indic indv indep real: indicative; cnj conj conjunct: conjunct;
        sbjv subj sbj konj pis fts: subjunctive; cond cnd cni con?: conditional; pot potn: potential;
        opt: optative; irr: irrealis; juss jus: jussive; hort: hortative; obl oblig nec neces: obligative;
        des desid desr: desiderative; quot: quotative; intrg int?: interrogative; par?: participial;
        cau?: causal; cont?: contemporative; imp imprt impv imper imv: imperative; proh: prohibitive""",
    "preverb": "pv/e: conjunct preverb",
    "tense": """prs pres present pri pr?: present; npst nonpast: non-past; aor: aorist;
        pii imperf impf?: imperfect; pst past prt pret ifi ed pv/ki: past; evid narr: evidential past;
        prf? perf? perfect?: perfect; pqp plup plupf pluperf: pluperfect;
        fut future fti pv/wi: future; imm: immediate; del: delayed""",
    "aspect": """ipfv impf: imperfective; prog cont: progressive; hab: habitual;
        pfv: perfective; prf perf perfect: perfect; iter: iterative""",
    "mode": "neu?: neutral; prt?: preterit; dub: dubitative; dubprt: preterit dubitative",
    "voice": """act actv: active; mid midv: middle; pass pasv pss: passive; antip anti: antipassive;
        caus: causative; appl: applicative; recp coop: reciprocal; av?: actor voice; pv?: patient voice;
        uv?: undergoer voice; ov?: object voice; lv?: locative voice; bv?: benefactive voice; cv?: conveyance voice;
        iv?: instrumental voice""",
    "polarity": "aff pos?: affirmative; neg: negative",
    "non-finite form": """inf nfin: infinitive; ptcp part prc pp: participle;
        prsprc prespart prsptc pprs ppres prsact ing: present participle; prspss: present passive participle;
        prfprc pastpart pstptc prfptc ppast pstact en: past participle; pstpss: past passive participle;
        ger: gerund; actio vn msdr vsubst: action noun; cvb conv: converb;
        vgen: verb genitive; vabess: verb abessive; sup? supine: supine""",
    "degree": """pos posit: positive; comp cmp cmpr cmpar compar: comparative;
        superl spr sprl super sup: superlative""",
    "definiteness": "indef indf ndef ind?: indefinite; def det?: definite; cons con?: construct",
    "declension": "st?: strong; wk: weak",
    "class": "",
    "gender": """m masc msc: masculine; f fem: feminine; nt neut neu: neuter;
        mf: masculine or feminine; ut utr: common gender; mfn nogend: any gender""",
    "animacy": "anim an aa: animate; inan nn: inanimate; anin: animate or inanimate",
    "number": """sg sing: singular; du: dual; pauc: paucal; pl plur: plural;
        sp: singular or plural; obv: obviative""",
    "person": """conneg: connegative; connegii: second connegative; x xsubj: unspecified actor;
        impers: impersonal; auto: autonomous""",
    "object": "",
    "possessed number": "sgposd: one possessed; duposd: two possessed; plposd: several possessed",
    "possessor": "unpd: unpossessed; px poss pos?: possessed; pxx: unspecified possessor",
    "localisation": "in?: inside; at?: at; on?: on; sub?: under; apud?: near; inter?: among; post?: behind",
    "case": """nom: nominative; abs: absolutive; erg: ergative; rel?: relative; acc: accusative;
        gen: genitive; par ptv prtv part? prt?: partitive; dat: dative; obl?: oblique; ill: illative; ine: inessive;
        loc lok: locative; ela: elative; ade: adessive; abl: ablative; abl_mod: ablative-modalis;
        all al?: allative;
        subl: sublative; supe sup?: superessive; del?: delative; lat: lative; prl prol: prolative;
        via: vialis; ins inst instr: instrumental; com comit cmt: comitative;
        abe abess priv: abessive; ess: essive; frml?: essive-formal; tra transl tr? trans?: translative;
        term ter trm: terminative; cau?: causal; ben: benefactive; equ aeq: equative; sim: similative;
        prep: prepositional; voc: vocative; distr: distributive""",
    "position": "attr: attributive; pred: predicative; advl: adverbial",
    "mutation": "len: lenited; ecl: eclipsed; hpref: with h",
    "copula": "",
    "verb form": "",
}
"""Each dimension, outermost first, with `spellings: meaning` in their customary order.

A meaning of one word is a spelling too. A spelling with `?` has this meaning only among other tags of that dimension.
"""

ROW_DIMENSIONS = ("non-finite form", "localisation", "case", "person", "object")
"""The dimensions that usually go in rows. If a table has no others, only the first of them stays there."""

NOMINAL_DIMENSIONS, VERBAL_DIMENSIONS = frozenset({"case", "possessor"}), frozenset({"verb form"})
"""Dimensions that belong to one part of speech."""

DIMENSION_BY_TAG_PREFIX = {
    "cpl": "copula",
    "cop": "copula",
    "px": "possessor",
    "poss": "possessor",
    "case": "case",
    "num": "number",
    "pers": "person",
    "tns": "tense",
    "pvtense": "tense",
    "cl": "class",
    "nc": "class",
    "sm": "person",
    "om": "object",
    **dict.fromkeys(("vvi", "vinfl"), "verb form"),
    **dict.fromkeys(("ger", "gpr", "gna", "prc", "vadj", "vn", "cv", "part", "inf"), "non-finite form"),
}
"""The dimension that the first word of a longer tag names, as in `ger_past` and `CaseGen`."""

DIMENSION_BY_FEATURE_NAME = {
    "definite": "definiteness",
    "cmp": "degree",
    "neg": "polarity",
    **dict.fromkeys(("pcp", "verbform"), "non-finite form"),
}
"""Further names of dimensions that can stand before `=`, as in `[CMP=POS]`."""

NOUN_TAGS = frozenset({"n", "noun", "np", "propn", "pn", "subst", "nroot", "nstem"})
VERB_TAGS = frozenset(
    {"v", "verb", "vblex", "vbser", "vbhaver", "vbmod", "vaux", "aux", "vroot", "vta", "vti", "vai", "vii"}
)
AUXILIARY_TAGS = frozenset({"vaux"})
ADJECTIVE_TAGS = frozenset({"a", "adj", "aj", "adjective"})
PRONOUN_TAGS = frozenset({"pron", "prn", "pronoun"})
OPEN_CLASS_TAGS = NOUN_TAGS | VERB_TAGS | ADJECTIVE_TAGS
PARTS_OF_SPEECH = (
    OPEN_CLASS_TAGS
    | PRONOUN_TAGS
    | {"adv", "av", "adverb", "num", "numeral"}
    | {"det", "adp", "po", "pr", "post", "postp", "cc", "cs", "cnjcoo", "cnjsub", "cnjadv", "interj", "ij"}
    | {"intj", "ideo", "pcle", "ipc", "punct", "punc", "clb"}
)
SUBCLASS_TAGS = frozenset(
    {"tv", "iv", "tr", "intr", "ta", "ti", "ai", "ii", "i", "d", "prop", "abbr", "acr", "ant", "cog", "top"}
    | {"org", "al", "pat", "pers", "dem", "interr", "itg", "rel", "refl", "recipr", "ord", "card", "arab"}
    | {"rom", "nomag", "g3", "g7", "coll", "trns", "trans", "intrans"}
)
"""Tags that name a subclass when they come straight after a part of speech."""
AMBIGUOUS_CLASS_TAGS = {
    "av": "act pass pv uv ov lv bv cv iv af pf base",
    "iv": "av pv uv ov lv bv cv",
    "pr": "pst past prt pret fut",
    "det": "indef indf ndef indet",
    "al": "abl ade ill ela ine",
    "tr": "ess abe ill ela ine",
    "trans": "nom gen ess abe ill ela ine",
}
"""Names of a class that are an inflection instead where they can stand in place of one of these."""
DIMENSION_BY_WORD_CLASS = {
    NOUN_TAGS | PRONOUN_TAGS: {
        **dict.fromkeys(("sup", "del", "obl", "part", "cau"), "case"),
        **dict.fromkeys(("ind", "con"), "definiteness"),
        "pos": "possessor",
    },
    VERB_TAGS: {"sup": "non-finite form", "pos": "polarity", "con": "mood", "int": "mood"},
    ADJECTIVE_TAGS: {"obl": "case", "part": "case", "ind": "definiteness", "st": "declension"},
}
"""For each part of speech, the dimension of the spellings that mean something else in other words."""
CASES_ON_NOUNS = frozenset({"rel", "top", "trans"})
"""Subclass tags that are cases when they follow a common noun."""

MORPHEME_BOUNDARY = "^"
"""After a tag, it comes before the next tag, or before an affix that is spelt out: `nuna(N)^ghllag(N→N)^[Abs.Sg]`."""

IGNORED_PATTERN = "Pnon"
HOMONYM_PATTERN = r"Hom\d+"
ERROR_PATTERN = r"(?i:err([/_].*)?|use/sub|(.*:)?typo)"
USAGE_PATTERN = r"(Use|Sem|Dial|CmpNP?|OLang|Area|Gram|Pref|Orth|Sty|Allo)/.*|v\d|Der\d?|MWE|Allegro|South|Dial"
USAGE_PATTERN += r"|(SEM|STYLE|PROPER)=.*|-[a-z]+|NonSt"
COMPOUND_PATTERN = r"Cmp(/.*|-?#)?|.*[a-z]Cmp|.*Cmpnd|.*/Sh|cmpd?|ncomp|compound.*|#|BOUNDARY=.*"
CLITIC_PATTERN = r"(?i:(foc|clt|clit|clitic|encl?)([/_:=].*)?|qst|q|emph)"
DERIVATION_PATTERN = r"(?i:(der|drv|deriv)[/_:=].*|dim(in)?(:.*)?|nmlz|nmz|vblz|vbz|subst|rdpl.?|redup|ic)"
DERIVATION_PATTERN += r"|\^DB|SUFF|_\w.*/\w+|[A-Z]+→[A-Z]+|PV(?!Tense/|/(e|ki|wi)$)[A-Za-z]*/.+"
