"""The words of headings: how a heading is reduced to them, and which of them mean what."""

import re
from functools import lru_cache

PER_OPERATION = "/operation"
UNITS = {
    "year": "/yr",
    "month": "/months",
    "week": "/wk",
    "day": "/d",
    "hour": "/h",
    "operation": PER_OPERATION,
}
"""The units that a mapping can name, and how a study spells each."""

OPERATIONS = (
    "operations?|ops?|demands?|opportunit(y|ies)|batch(es)?|transfers?|deliver(y|ies)|lifts?|fills?|fillings?"
    "|(un|off)?load(ing)?s?|cycles?|starts?( ?-?ups?)?|startups?|tasks?|uses?|tankers?|trucks?|ships?|campaigns?"
    "|connections?|movements?|changeovers?|runs?"
)
_SPELLINGS = {
    "year": "y|yrs?|years?|a|annum",
    "hour": "h|hrs?|hours?",
    "day": "d|days?",
    "week": "wk|weeks?",
    "month": "months?",
    "operation": OPERATIONS,
}
_UNIT_PATTERNS = [
    (UNITS[name], re.compile(pattern, re.IGNORECASE))
    for name, said in _SPELLINGS.items()
    for pattern in [
        rf"(\b(events?|times?|occ\.?|occurrences?|failures?)|(?<=[(\[])1)? ?((?<!\bn)/|\bper) ?({said})\b(?!/)"
        rf"|\b({said}) ?(\^?-1\b|⁻¹)" + (r"|\b(p\.a\b\.?|(?-i:pa)\b|annual(ly)?\b|yearly\b)" if name == "year" else "")
    ]
]
_FILLER = re.compile(r"\b(of|the|for|on|and|or|at|to|an?|possible|potential|estimated|avg|average|values?|etc|s)\b")
_ASIDES = re.compile(
    r"^[(\[]?([a-z]\.?)?\d\d?(\.\d\d?)*[.):\]]? (?!in\b)|^\(?[a-z][.)] |(#|\bno\b\.?)(?= ?\d)|\b(y ?/ ?n|yes ?/ ?no)\b"
    r"|[(\[](if (any|applicable|known|used)|optional|typically [a-z ]+|category or frequency|"
    r"(see )?(note|clause|section|table|annex|step"
    r"|col(umn)?|§)\.? ?[\w.]+|([a-z]\.)?\d\d?(\.\d\d?)+|[a-z]\.\d\d?)[)\]]"
)
_SIGNS = {
    r"(?<![a-z])(-|−|minus |negative )log(10)?|(10 ?\^|1e) ?\(?-[nx]\b": " minuslog ",
    r"\blog ?10\b|10 ?\^ ?[nx]\b|\bexponents?\b|\blogarithm\b|\b(orders? of magnitude|power of (10|ten))\b": " log ",
    r"failure (per|on) demand": "failure demand",
    r"(?<=pfd)\W*per demand|(?<=^probability)\W*per demand": " ",
}
_SHORT = {
    r"probability failure demand|pfdavg": "pfd",
    r"risk reduction factor": "rrf",
    r"(safety )?integrity level": "sil",
    r"safety instrumented (function|system)": "sif",
    r"basic process control( system)?": "bpcs",
    r"\bp id\b": "pid",
    r"\bprob\b|\bchance\b": "probability",
}

DIMENSIONS = {
    "safety": "safety|people|personnel|health|health safety",
    "environment": "environment(al)?|env",
    "asset": "assets?|financial|economic|commercial|business|property",
    "reputation": "reputation(al)?",
    "community": "community|public",
}
_LETTERS = {name[0]: name for name in DIMENSIONS} | {"p": "safety"}

_OFTEN = "(frequency|frequencies|freq|likelihood|rate)"
_TEXT = "( description| name| details?| title)?"
_NEED = "(required|target|needed|req|reqd)"
_SIF = "((additional |new )?(sif|sis) |additional )?"
_OF_CAUSE = "(initiating |initiation )?(event |cause |ie |initiator )?"
_NUMBER_OF = "(no|number|nr|qty|quantity|count|how many)"
_NOT_ITEMS = (
    "people|persons?|personnel|fatalit|injur|death|ipl|layer|safeguard|credit|year|hour|day|month|week|page|sheet"
)
_TOTAL = "(total|overall|combined|product|sum|cumulative|aggregate|all)"
_ADMIN = (
    "owners?|responsib[a-z]+|assigned|assignee|actionee|who|when|dates?|dated|due|deadline|rev|revision|version|issue"
    "|page|sheet|pid|drawings?|dwg|doc|document|team|members|author|facilitator|chair(man)?|scribe|attendees|priority"
    "|project|client|company|site|plant|job|moc|session|meeting|signature|prepared|reviewed|checked|approved|costs?"
)
_WITH_ADMIN = "(by|no|number|id|ref|reference|name|action|lopa|hazop|study|target|completion|person|party)"
FIELD_PATTERNS = {
    "reference": "(scenario |item |ref |reference |lopa |hazop |row |case |cause |ie |serial |line )*"
    "(no|nr|number|id|ref|reference)",
    "scenario": f"(lopa |hazard )?scenario{_TEXT}",
    "item": "item",
    "node": f"(study |hazop |process |plant )?(node|unit|area)( equipment| unit| system| item)?"
    f"( no| number| id| tag)?{_TEXT}",
    "equipment": f"(equipment|plant (part|item)|component|(sub)?system|section|item(?= [a-z]))"
    f"( item)?( no| number| id| tag)?{_TEXT}",
    "deviation": f"(process )?(deviations?|guide ?words?|parameters?){_TEXT}",
    "consequence": f"(consequences?|impact( event)?|hazardous event|hazard|effects?)"
    f"( impact event| consequence)?{_TEXT}( category(?<=description category))?",
    "dimension": "(consequence |impact |severity |risk )(category|cat|type)|category|cat|dimension|receptor",
    "severity": "(consequence |impact event |impact )?(severity|sev)( level| class| rating| category)?"
    "|(risk tolerance criteri(a|on)|tmel|tolerable frequency) description",
    "tolerable": f"(maximum |max )?(tolerable|target|acceptable)( mitigated)?( event| risk)? {_OFTEN}( tmel| tef)?"
    f"|(tmel|tmef|tef|rtc)( {_OFTEN})?|(maximum |max )?tolerable( risk)?( criteri(a|on))?|{_OFTEN} (limit|target)"
    f"|risk (tolerance|target)( criteri(a|on))?( {_OFTEN})?|target (risk|factor)",
    "cause": f"(initiating )?causes?( initiating event)?{_TEXT}|(initiating events?|initiator|ie)( cause| ie)?{_TEXT}",
    "frequency": f"{_OF_CAUSE}{_OFTEN}( ief| fie| icl)?( per [a-z]+| each)?|ief|icl|initiating event factor"
    f"|{_OFTEN} (initiating )?(event|cause)",
    "years": f"{_OF_CAUSE}({_OFTEN} (1|once) in( n| x)? years|return period( years?| yr)?)",
    "chance": f"((initiating|event|cause|ie|human|operator) )*(error |failure )?probability(?<!^probability)"
    f"(?<!operator probability)|probability (initiating event|cause|(human |operator )?error)|hep|error {_OFTEN}",
    "operations": f"({_NUMBER_OF} )?([a-z]+ ){{0,2}}({OPERATIONS})(?<=s)( year| per [a-z]+)?",
    "count": f"{_NUMBER_OF} (?!.*({_NOT_ITEMS}|rev|doc))([a-z]+ ){{0,2}}([a-z]+s|off|equipment)|qty|quantity|how many"
    f"|(?!{_NOT_ITEMS})([a-z]+ )?count|multiplier",
    "unit": f"({_OF_CAUSE}{_OFTEN}|time|tmel|tolerable {_OFTEN}) (units?|basis)|units",
    "unmitigated": f"unmitigated( event| consequence| scenario)? {_OFTEN}( uef| uel)?|uef|uel"
    f"|{_OFTEN} unmitigated (event|consequence)|{_TOTAL} {_OF_CAUSE}{_OFTEN}",
    "intermediate": f"({_TOTAL} )?(intermediate( event)? {_OFTEN}( ief| iel)?|iel|{_OFTEN} (without|before) (sif|sis))",
    "mitigated": f"({_TOTAL} )?((mitigated|residual)( event| consequence| scenario)? {_OFTEN}( mel| mef)?|mel|mef"
    f"|{_OFTEN} mitigated (event|consequence)|{_OFTEN} with (sif|sis))",
    "required-pfd": f"{_SIF}{_NEED} {_SIF}pfd|{_SIF}pfd {_NEED}",
    "required-rrf": f"{_SIF}{_NEED} {_SIF}(rrf|risk reduction)|{_SIF}(rrf|risk reduction) ({_NEED}|gap)|additional rrf",
    "required-sil": f"{_SIF}{_NEED} {_SIF}sil( level)?|{_SIF}sil {_NEED}( additional)?( sif)?",
    "verdict": "(risk )?(tolerance )?(criteri(a|on)|target|tmel|limit) (met|achieved|satisfied)|(risk |lopa )?gap"
    "|meets? (risk )?(tolerance )?(criteri(a|on)|target|tmel|limit)|(risk )?acceptable|risk tolerable",
    "rank": "((initial|inherent|current|residual|mitigated|unmitigated|final) )?"
    "(risk( rank| ranking| rating| level| class| score)?|rr|r|l|p|f|c)|rank|ranking",
    "working": f"(?=.*\\b{_TOTAL}\\b)(({_TOTAL}|ipls?|layers?|safeguards?|protection|conditional|modifiers?|pfds?|rrf"
    f"|credits?|risk|reduction|probability|factor|existing) ?)+|{_NUMBER_OF} (ipls|layers|safeguards)"
    "|(sif|lopa|further [a-z]+( [a-z]+)?) (required|needed)|(required|needed) (ipls|credits)",
    "source": "(data )?sources?|basis|justification",
    "notes": "notes?( assumptions)?|comments?|remarks?|assumptions?"
    "|(hazop |lopa |pha )?(action|recommendation|rec) (status|no|number|ref|reference|id)"
    "|(actions|comments|remarks|notes) (?!.*(pfd|rrf|credit|probability|factor|freq)).*"
    "|(lopa |hazop |recommended )?(actions?|recommendations?)( required| actions?| recommendations?)?",
    "uncredited": r".*\b(non ipls?|not credited|uncredited)\b.*",
    "ignore": f"({_WITH_ADMIN} )*({_ADMIN})( ({_ADMIN}|{_WITH_ADMIN}))*|(action )?by|(ipl |sif |alarm |trip )?"
    "(set ?point|trip point|(proof )?test interval|(response|process safety) time)( [a-z]{1,6})?"
    "|(design|operating|set|relief) (pressure|temperature)( [a-z]{1,4})?|mawp( [a-z]{1,4})?",
    "credited": "(is |valid )ipl|(ipl )?(credited|independent|independence|effective|auditable|specific|dependable)"
    "|qualifies( as ipl)?",
}
"""Besides the fields of a mapping, these are meanings that only a column's contents or neighbours settle."""
FIELD = re.compile("|".join(f"(?P<{name.replace('-', '_')}>{said})" for name, said in FIELD_PATTERNS.items()))

PARTS = {
    "pfd": "pfd|probability",
    "rrf": "rrf",
    "credits": "credits?",
    "sil": "sil",
    "tag": "tags?( no| number)?|id|identifier|(?<=sif )(no|number|ref)",
    "type": "type|category",
    "status": "status|state",
    "name": "description|desc|name|details?",
}
HEADS = {
    "enabling": "enabling|enablers?|ee|time risk",
    "modifier": "modifiers?|cm|ignition|occupancy|presence|present|fatality|injury|vulnerability|exposure",
    "sif": "sif|sis",
    "layer": "ipls?|pl|layers?|safeguards?|barriers?|bpcs|dcs|design|alarms?|operator|mitigation|relief|psv|prv"
    "|dikes?|bunds?|mechanical|interlocks?|sif|sis",
}
"""The words that say what kind of factor a column holds."""
BESIDE_HEADS = {
    "enabling": "events?|conditions?|factors?",
    "modifier": "conditional|factors?|personnel|person|people|immediate|delayed|fatal|p|in|affected|area",
    "sif": "achieved|selected",
    "layer": "independent|protection|protective|existing|current|other|general|process|engineered|response"
    "|action|intervention|restricted|access|pressure|valves?|devices?|physical|passive|control|with",
}
PLANNED = re.compile(r"\b(proposed|recommend[a-z]*|new|future|planned|additional(?!.*mitigation))\b")
AS_USED = re.compile(r"\b(claimed|credited|assumed|assigned|used|taken)\b")
DEVICE = re.compile(r".*\b(alarm|trip|interlock|valve|bund|dike|dis[ck]|check|shutdown|deluge|barrier)s?")
NO_FACTOR = re.compile(
    rf"\b({_TOTAL}|{_NEED}|{_OFTEN}|result[a-z]*|net|final|scenario|consequence|outcome|calculated|achieved|actual|max"
    "|maximum|min|minimum|allow[a-z]*|tolerable|acceptable|limit|gap|remaining|residual|missing|shortfall|(un)?mitigated"
    "|intermediate|typical|generic|standard|default|before|after|old|previous|original|revised|best|worst|upper|lower"
    "|without|non|not|no|success[a-z]*|escap[a-z]*|avoid[a-z]*|detect(ed|ing)?|surviv[a-z]*|availab[a-z]*|reliab[a-z]*"
    "|evacuat[a-z]*|rescue[a-z]*|recover[a-z]*|shelter[a-z]*|extinguish[a-z]*|safe|safely|harmless|prevent[a-z]*"
    "|unoccupied|unmanned|unattended|absen[a-z]*|away|responds|correct[a-z]*|effective[a-z]*"
    r"|works|working|spurious|risk|overall|per|x|environment[a-z]*|assets?|demand|initiating|cause)\b"
)
"""A heading with one of these may be a result, an alternative or a complement, so it earns no credit unasked."""
GENERIC = re.compile(
    r"((independent|protection|existing|conditional|ipls?|pl|layers?|safeguards?|modifiers?|cm|proposed|recommended|new"
    r"|future|planned|additional) ?)+"
)
TOTAL_ROW = re.compile(r"(sub ?|grand )?(total|sum)( (of|for|all|the|causes|scenarios|frequency|likelihood))*:?")


@lru_cache(maxsize=4096)
def split_unit(text: str) -> tuple[str, str]:
    """Text without its unit of frequency, and that unit as a study spells it; "" if there is none."""
    for unit, pattern in _UNIT_PATTERNS:
        rest, count = pattern.subn(" ", text, count=1)
        if count:
            return rest.strip(), unit
    return text, ""


def known_dimension(text: str) -> str:
    """The dimension that a text names by a word or a letter, such as "Env" or "S (safety)"; else ""."""
    words = " ".join(re.findall(r"[a-z]+", re.sub(r"\band\b", "", text[:60].lower())))
    if re.search(r"\d", text):
        return ""
    spelt = re.sub(r"^[a-z] | [a-z]$", "", words)
    return _LETTERS.get(words) or next((name for name, said in DIMENSIONS.items() if re.fullmatch(said, spelt)), "")


def dimension_of(text: str) -> str:
    """The dimension that a cell names; the text itself if it is none that is known."""
    return known_dimension(text) or text.lower()


@lru_cache(maxsize=4096)
def heading_unit(heading: str) -> tuple[str, str]:
    """A heading in lower case without its unit, clause number and asides; and that unit."""
    text = _ASIDES.sub(" ", " ".join(heading[:200].lower().split()))
    for sign, word in _SIGNS.items():
        text = re.sub(sign, word, text)
    return split_unit(text)


@lru_cache(maxsize=4096)
def words_of(heading: str) -> str:
    """A heading as lower-case words, without units, clause numbers, punctuation and filler."""
    text = heading_unit(heading)[0].replace("#", " no ")
    text = " ".join(_FILLER.sub(" ", " ".join(re.findall(r"[^\W\d_]+|\d+", text))).split())
    for long, short in _SHORT.items():
        text = re.sub(long, short, text)
    return " ".join(dict.fromkeys(text.split()))


def without(words: str, said: str) -> str:
    """Words without those that a pattern matches."""
    return " ".join(re.sub(rf"\b({said})\b", " ", words).split())
